/**
 * Opens text files in any common encoding, with or without gzip, and describes errors in reading
 * them.
 *
 * <p>Start with {@link TextFiles}. A new encoding or compression format goes there too.
 */
package org.bonestream.common.text;
