# This is the live job with its default settings. docs/settings.md lists every key.

job:
  out: out # Finished takes go to this folder.
  data: data # This folder holds the embedded broker's data, the checkpoints and the log.

kafka:
  port: 9092 # The embedded broker listens on this loopback port.
  # retention_h: 24 # It keeps frames, poses and rejects this long. New topics keep 7 days.
  # retention_mib: 10000 # It keeps this much of each. One camera sends about 5 GB a day.
  # bootstrap: broker.example.org:9093 # Your own broker replaces the embedded one.
  # client: # These properties are passed unchanged to every Kafka client.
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

# flink: # These options are passed unchanged to Flink.
#   rest.bind-port: 8081 # This opens Flink's dashboard on loopback, where any local user can run a job.
