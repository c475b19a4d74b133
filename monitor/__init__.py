"""The outside world: files, MQTT, stores, windows and the service."""
