# All of Bonestream's containers use this image, which is Flink's own with the jar and the detector's
# models added.
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY pom.xml LICENSE NOTICE ./
COPY .mvn .mvn
COPY samples samples
COPY src/main src/main
RUN mvn -B -q -Dquick -Dmaven.test.skip package

FROM node:22-slim AS models
WORKDIR /models
RUN npm pack @mediapipe/holistic@0.5.1675471629 --ignore-scripts --no-update-notifier --loglevel=error \
 && echo "8a3c0632e40e761e637d020738e96dc54d9bbbd4330ce2b206469fe467fd708b  mediapipe-holistic-0.5.1675471629.tgz" \
  | sha256sum -c

FROM flink:2.2.1-java17
# The jar stays outside Flink's lib folder, because it is sent with the job like any user jar.
COPY --from=build /source/target/bonestream.jar /opt/bonestream/bonestream.jar
COPY docker/job.yaml /opt/bonestream/job.yaml
# The models lie where Bonestream caches them, so it finds them with no setting and no npm.
COPY --from=models /models /opt/bonestream/cache/bonestream
ENV XDG_CACHE_HOME=/opt/bonestream/cache
USER root
# FFmpeg and TensorFlow Lite need these, and glibc 2.34.
RUN apt-get update \
 && apt-get install -y --no-install-recommends libstdc++6 libudev1 \
 && rm -rf /var/lib/apt/lists/*
# A new volume takes the owner of the folder that it is mounted on.
RUN mkdir -p /archive /data && chown flink:flink /archive /data
USER flink
ENV LANG=C.UTF-8
# Detecting once fails the build if a library or a model does not load.
COPY sample-videos/salsa/cam0.mp4 /opt/bonestream/sample.mp4
RUN java -jar /opt/bonestream/bonestream.jar inspect /opt/bonestream/sample.mp4 --detector lite
