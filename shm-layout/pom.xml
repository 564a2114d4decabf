<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.shmlock</groupId>
    <artifactId>shmlock-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>shmlock-layout</artifactId>
  <name>shmlock-layout</name>
  <description>The lock file: format, mapping, atomic access and system calls. Internal to shmlock.</description>

  <properties>
    <!-- Nothing here is API, so a member may go without a comment. -->
    <doclint>all,-missing</doclint>
    <!-- The code under test runs in the tests' JVM, and must meet C2. -->
    <test.jvm.tuning/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.agrona</groupId>
      <artifactId>agrona</artifactId>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <!-- Inflating the classes would add a fifteenth to a JVM's first open. -->
            <compress>false</compress>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <compilerArgs combine.children="append">
            <!-- A JVM's first concatenation by invokedynamic takes tens of milliseconds. -->
            <arg>-XDstringConcat=inline</arg>
            <!-- No annotation silences the warning about sun.misc.Unsafe. -->
            <arg>-XDignore.symbol.file</arg>
          </compilerArgs>
          <!-- Through the newer API, javac ignores that option. -->
          <forceLegacyJavacApi>true</forceLegacyJavacApi>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
