/**
 * The Flink operators that {@code run} and {@code convert} share, and their state. Only this
 * package and those below it know Flink. Start with {@link Pipeline}.
 */
package org.bonestream.job;
