# This is the job that compose.yaml runs. Both folders are volumes that its containers share.

job:
  out: /archive
  data: /data
  cluster: jobmanager:8081
  parallelism: 2

kafka:
  bootstrap: kafka:19092
