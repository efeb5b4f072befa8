# The job of compose.yaml. Both folders are volumes that all its containers share.

job:
  out: /archive
  data: /data
  cluster: jobmanager:8081
  parallelism: 2

kafka:
  bootstrap: kafka:19092
