# This runs Kafka, a Flink session cluster, the job and the gateway on one host. Their ports are
# published only on the host's loopback address. docs/operations.md has the commands. The gateway's
# token is read from the file .env beside this one.

# Four services run this image. Only jobmanager builds it, since builds of one tag would collide.
x-image: &image
  image: bonestream:local
  pull_policy: never
  restart: unless-stopped
  volumes:
    - archive:/archive
    - data:/data

services:
  kafka:
    image: apache/kafka:4.2.2
    restart: unless-stopped
    ports:
      - "127.0.0.1:9092:9092"
    volumes:
      - kafka:/var/lib/kafka/data
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    healthcheck:
      test: ["CMD", "/opt/kafka/bin/kafka-topics.sh", "--bootstrap-server", "kafka:19092", "--list"]
      interval: 10s
      retries: 30

  jobmanager:
    <<: *image
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: jobmanager
    ports:
      - "127.0.0.1:8081:8081"
    environment:
      FLINK_PROPERTIES: |
        jobmanager.rpc.address: jobmanager

  taskmanager:
    <<: *image
    command: taskmanager
    depends_on:
      - jobmanager
    environment:
      FLINK_PROPERTIES: |
        jobmanager.rpc.address: jobmanager
        taskmanager.numberOfTaskSlots: 2
        taskmanager.memory.process.size: 3g
        taskmanager.memory.managed.fraction: 0.1

  # This service submits the job from its latest checkpoint, and stops it with a savepoint. If the
  # JobManager loses the job, the service exits, is restarted, and submits the job again.
  job:
    <<: *image
    entrypoint: ["java", "-Xmx512m", "-jar", "/opt/bonestream/bonestream.jar"]
    command: ["run", "/opt/bonestream/job.yaml"]
    stop_grace_period: 1m
    depends_on:
      kafka:
        condition: service_healthy
      taskmanager:
        condition: service_started

  gateway:
    <<: *image
    entrypoint: ["java", "-Xmx1g", "-jar", "/opt/bonestream/bonestream.jar"]
    command: ["gateway", "/opt/bonestream/job.yaml", "--set", "gateway.host=0.0.0.0"]
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - archive:/archive:ro
    environment:
      BONESTREAM_TOKEN: ${BONESTREAM_TOKEN:?put the gateway token in docker/.env}
    depends_on:
      - job

volumes:
  archive:
  data:
  kafka:
