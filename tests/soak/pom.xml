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

  <artifactId>shmlock-soak</artifactId>

  <name>shmlock soak</name>
  <description>Kills and stops JVMs at random while a witness checks the lock.</description>

  <dependencies>
    <dependency>
      <groupId>io.shmlock</groupId>
      <artifactId>shmlock</artifactId>
    </dependency>
    <dependency>
      <groupId>io.shmlock</groupId>
      <artifactId>shmlock-test-harness</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
  </dependencies>
</project>
