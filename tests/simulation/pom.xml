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

  <artifactId>shmlock-simulation</artifactId>

  <name>shmlock simulation</name>
  <description>Runs the production code one shared access at a time.</description>

  <properties>
    <!-- Ordinals index arrays on the path of every step, and are never stored. -->
    <errorprone.flags>-Xep:EnumOrdinal:OFF</errorprone.flags>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.shmlock</groupId>
      <artifactId>shmlock</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm-commons</artifactId>
      <version>9.9.1</version>
    </dependency>
    <!-- Mutations compile the lock's sources at run time. -->
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <scope>compile</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Each sandbox is compiled anew, and no test runs long enough to repay the second tier. -->
          <argLine>-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=160m -XX:+UseSerialGC -Xmn128m -Xmx1g</argLine>
          <systemPropertyVariables>
            <shmlock.checkout>${project.basedir}/../..</shmlock.checkout>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
