# The live job with its defaults. docs/settings.md lists every key.

job:
  out: out # the archive folder
  data: data # the embedded broker, checkpoints and the log

kafka:
  port: 9092 # of the embedded broker, on loopback
  # bootstrap: broker.example.org:9093 # your own, in its place
  # client: # passed to every Kafka client as it is
  #   security.protocol: SASL_SSL
  #   sasl.mechanism: SCRAM-SHA-512

takes:
  silence_s: 30

solve:
  strength: 1

export:
  formats: [bvh, glb, jsonl]

gateway:
  port: 8080

# flink: # passed to Flink as it is
#   rest.bind-port: 8081 # its dashboard, on loopback
