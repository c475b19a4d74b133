"""MQTT: messages, clients and the embedded broker."""
