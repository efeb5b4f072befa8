/**
 * Writes solved motion as animation files, tables and pose messages. Start with {@link Exporter}.
 *
 * <p>A new output format is a writer and one entry in {@link OutputFormat#ALL}. A new field of the
 * pose message goes in {@link PoseMessages}.
 */
package org.bonestream.export;
