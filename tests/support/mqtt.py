"""A plain MQTT client, as a logger's maker would write one."""

import uuid
from queue import Queue

import paho.mqtt.client as mqtt

from tests.support.servers import eventually

PATIENCE = 60


class Peer:
    """`refusal` is None once it is connected. `heard` holds the topic and payload of what it has received."""

    def __init__(self, port, user=None, password=None, *, ca=None, client_id=None, clean=True):
        self.heard, self._answers = [], Queue()
        name = uuid.uuid4().hex[:20] if client_id is None else client_id
        client = self.client = mqtt.Client(
            mqtt.CallbackAPIVersion.VERSION2, name, clean, reconnect_on_failure=False
        )
        if user:
            client.username_pw_set(user, password)
        if ca:
            client.tls_set(str(ca))
        client.on_connect = lambda _c, _d, flags, reason, _p: self._answers.put((flags, reason))
        client.on_subscribe = lambda _c, _d, _m, reasons, _p: self._answers.put(reasons[0])
        client.on_message = lambda _c, _d, message: self.heard.append((message.topic, message.payload))
        client.connect("127.0.0.1", port)
        client.loop_start()
        flags, reason = self._answers.get(timeout=PATIENCE)
        self.had_session = flags.session_present
        self.refusal = str(reason) if reason.is_failure else None

    def subscribe(self, topic):
        """Whether the broker grants it."""
        self.client.subscribe(topic, 1)
        return not self._answers.get(timeout=PATIENCE).is_failure

    def attempt(self, topic, payload):
        """Until the broker has dealt with it. It may acknowledge what it forbids, or hang up."""
        assert self.refusal is None
        sent = self.client.publish(topic, payload, 1, retain=True)
        eventually(lambda: not self.client.is_connected() or sent.is_published(), "the broker's answer")

    def deliver(self, topic, payload):
        sent = self.client.publish(topic, payload, 1)
        sent.wait_for_publish(PATIENCE)
        assert sent.is_published()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.disconnect()
        self.client.loop_stop()
