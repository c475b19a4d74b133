# Hullwatch with Mosquitto and InfluxDB. Run prepare.sh first: see docs/deployment.md.

x-unattended: &unattended
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}

x-hullwatch: &hullwatch
  <<: *unattended
  build: {context: .., dockerfile: docker/Dockerfile}
  init: true
  read_only: true
  cap_drop: [ALL]
  tmpfs: [/tmp]
  volumes:
    - ./vessel:/vessel:ro
    - data:/data
    - cache:/cache

x-influx-login: &influx-login
  HULLWATCH_INFLUX_USER: hullwatch
  HULLWATCH_INFLUX_PASSWORD_FILE: /run/secrets/influx_password

services:
  mosquitto:
    <<: *unattended
    image: eclipse-mosquitto:2.0.22
    ports: ["8883:8883"]
    networks: [outside, inside]
    volumes:
      - ./mosquitto-production.conf:/mosquitto/config/mosquitto.conf:ro
      - mosquitto:/mosquitto/data
    secrets: [passwords, acl, server.crt, server.key, internal.crt, internal.key]
    stop_grace_period: 2m  # to save a long queue
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "8884"]
      interval: 30s
      timeout: 10s
      start_period: 1m

  influxdb:
    <<: *unattended
    image: influxdb:1.8.10
    networks: [inside]
    # The image cannot read a password from a file, and would make one up for an empty one.
    entrypoint:
      - sh
      - -ec
      - |
        INFLUXDB_ADMIN_PASSWORD=$$(cat /run/secrets/influx_password)
        export INFLUXDB_ADMIN_PASSWORD="$${INFLUXDB_ADMIN_PASSWORD:?is empty}"
        exec /entrypoint.sh influxd
    environment:
      INFLUXDB_ADMIN_USER: hullwatch
      INFLUXDB_HTTP_AUTH_ENABLED: "true"
      INFLUXDB_REPORTING_DISABLED: "true"
      INFLUXDB_HTTP_LOG_ENABLED: "false"
      INFLUXDB_DATA_QUERY_LOG_ENABLED: "false"
      INFLUXDB_MONITOR_STORE_ENABLED: "false"
    volumes: ["influxdb:/var/lib/influxdb"]
    secrets: [influx_password]
    stop_grace_period: 1m
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8086/ping"]
      interval: 30s
      timeout: 10s
      start_period: 5m

  service:
    <<: *hullwatch
    command:
      - serve
      - /vessel/vessel.toml
      - --data=/data
      - --mqtt=mqtts://mosquitto:8884
      - --influx=http://influxdb:8086
      - --no-dashboard
    networks: [inside]
    environment:
      <<: *influx-login
      HULLWATCH_MQTT_USER_FILE: /run/secrets/mqtt_user
      HULLWATCH_MQTT_PASSWORD_FILE: /run/secrets/mqtt_password
      HULLWATCH_MQTT_CA: /run/secrets/ca.crt
    secrets: [influx_password, mqtt_user, mqtt_password, ca.crt]
    depends_on:
      mosquitto: {condition: service_healthy}
      influxdb: {condition: service_healthy}
    stop_grace_period: 1m
    healthcheck:
      test: [CMD, hullwatch, health, /vessel/vessel.toml, --data=/data]
      interval: 1m
      timeout: 30s
      start_period: 5m

  dashboard:
    <<: *hullwatch
    command:
      - dashboard
      - /vessel/vessel.toml
      - --data=/data
      - --listen=0.0.0.0
      - --tls-cert=/run/secrets/server.crt
      - --tls-key=/run/secrets/server.key
    ports: ["8501:8501"]
    networks: [outside, inside]
    environment: *influx-login
    secrets: [influx_password, server.crt, server.key]
    depends_on:
      service: {condition: service_started}  # it must be up to say what is wrong with the service
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - |
          import ssl, urllib.request
          urllib.request.urlopen("https://127.0.0.1:8501/_stcore/health", context=ssl._create_unverified_context())
      interval: 30s
      timeout: 10s
      start_period: 2m

networks:
  outside: {}
  inside: {internal: true}

volumes:
  data: {}
  cache: {}
  mosquitto: {}
  influxdb: {}

secrets:
  acl: {file: secrets/acl}
  passwords: {file: secrets/passwords}
  ca.crt: {file: secrets/ca.crt}
  server.crt: {file: secrets/server.crt}
  server.key: {file: secrets/server.key}
  internal.crt: {file: secrets/internal.crt}
  internal.key: {file: secrets/internal.key}
  mqtt_user: {file: secrets/mqtt_user}
  mqtt_password: {file: secrets/mqtt_password}
  influx_password: {file: secrets/influx_password}
