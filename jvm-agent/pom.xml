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

  <artifactId>shmlock-agent</artifactId>
  <name>shmlock-agent</name>
  <description>A JVM agent that guards methods with a shmlock and watches the locks of a JVM.</description>

  <!-- Optional, because the jar holds them: they must not reach a dependent's class path. -->
  <dependencies>
    <dependency>
      <groupId>io.shmlock</groupId>
      <artifactId>shmlock</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>net.bytebuddy</groupId>
      <artifactId>byte-buddy</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.shmlock</groupId>
      <artifactId>shmlock-test-harness</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>shmlock-agent</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- The last step replaces this jar, and must not be fed its own output. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/private/classes.jar</outputFile>
              <relocations>
                <relocation>
                  <pattern>net.bytebuddy</pattern>
                  <shadedPattern>io.shmlock.agent.bytebuddy</shadedPattern>
                </relocation>
                <!-- See ShmlockGuard. -->
                <relocation>
                  <pattern>io.shmlock.agent.guard.ShmlockGuard</pattern>
                  <shadedPattern>java.lang.ShmlockGuard</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.shmlock.agent.guard.Stable</pattern>
                  <shadedPattern>jdk.internal.vm.annotation.Stable</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.shmlock.agent.guard.ReservedStackAccess</pattern>
                  <shadedPattern>jdk.internal.vm.annotation.ReservedStackAccess</shadedPattern>
                </relocation>
                <!-- System properties that point the application's JNA at its own native library. -->
                <relocation>
                  <pattern>jna.boot.library</pattern>
                  <shadedPattern>shmlock.jna.boot.library</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>jna.platform.library</pattern>
                  <shadedPattern>shmlock.jna.platform.library</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>jna.no</pattern>
                  <shadedPattern>shmlock.jna.no</shadedPattern>
                </relocation>
              </relocations>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>module-info.class</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/versions/**</exclude>
                    <exclude>io/shmlock/agent/guard/Stable.class</exclude>
                    <exclude>io/shmlock/agent/guard/ReservedStackAccess.class</exclude>
                  </excludes>
                </filter>
                <filter>
                  <artifact>net.java.dev.jna:jna</artifact>
                  <includes>
                    <include>**/*.class</include>
                    <include>META-INF/**</include>
                    <include>com/sun/jna/linux-x86-64/*</include>
                    <include>com/sun/jna/linux-aarch64/*</include>
                  </includes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/LICENSE</resource>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- Puts all but the launcher in a folder that only PrivateLoader reads. -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.2.0</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <delete file="${project.build.directory}/private/agent.jar"/>
                <!-- A jar holds local times, and only in this form does Ant read a time as local. -->
                <jar destfile="${project.build.directory}/private/agent.jar" filesonly="true"
                     modificationtime="01/01/2000 12:00 PM">
                  <manifest>
                    <attribute name="Premain-Class" value="io.shmlock.agent.launch.Launcher"/>
                    <attribute name="Agent-Class" value="io.shmlock.agent.launch.Launcher"/>
                    <attribute name="Can-Retransform-Classes" value="true"/>
                    <attribute name="Implementation-Title" value="${project.name}"/>
                    <attribute name="Implementation-Version" value="${project.version}"/>
                  </manifest>
                  <zipfileset src="${project.build.directory}/private/classes.jar"
                              includes="io/shmlock/agent/launch/*"/>
                  <zipfileset src="${project.build.directory}/private/classes.jar"
                              excludes="io/shmlock/agent/launch/*" prefix="META-INF/shmlock-agent"/>
                </jar>
                <move file="${project.build.directory}/private/agent.jar"
                      tofile="${project.build.directory}/shmlock-agent.jar"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
            <configuration>
              <systemPropertyVariables>
                <shmlock.agent.jar>${project.build.directory}/shmlock-agent.jar</shmlock.agent.jar>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
