package io.shmlock.agent.guard;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets a method finish in the stack's reserve, as the JDK's locks do (JEP 270). The overflow is
 * thrown once it has returned. The build renames this as it does {@link Stable}.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@interface ReservedStackAccess {}
