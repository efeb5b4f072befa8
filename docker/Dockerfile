# All of Bonestream's containers use this image, which is Flink's own with the jar added.
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY pom.xml LICENSE NOTICE ./
COPY .mvn .mvn
COPY samples samples
COPY src/main src/main
RUN mvn -B -q -Dquick -Dmaven.test.skip package

FROM flink:2.2.1-java17
# The jar stays outside Flink's lib folder, because it is sent with the job like any user jar.
COPY --from=build /source/target/bonestream.jar /opt/bonestream/bonestream.jar
COPY docker/job.yaml /opt/bonestream/job.yaml
# A new volume takes the owner of the folder that it is mounted on.
USER root
RUN mkdir -p /archive /data && chown flink:flink /archive /data
USER flink
ENV LANG=C.UTF-8
