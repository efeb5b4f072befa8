/** The Flink job: the only package that knows Flink. */
package org.bonestream.job;
