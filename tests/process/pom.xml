<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.shmlock</groupId>
    <artifactId>shmlock-tests</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>shmlock-process-tests</artifactId>

  <name>shmlock process tests</name>
  <description>The lock between real JVMs that are killed, stopped and closed.</description>

  <dependencies>
    <dependency>
      <groupId>io.shmlock</groupId>
      <artifactId>shmlock</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.shmlock</groupId>
      <artifactId>shmlock-test-harness</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
