package io.shmlock.agent.guard;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says that a field, and each element of its arrays, is set once. The build renames this to the
 * JDK's own annotation, which HotSpot heeds in {@link ShmlockGuard}: it compiles them as constants.
 */
@Target(ElementType.FIELD)
@Retention(RetentionPolicy.RUNTIME)
@interface Stable {}
