/**
 * The binary form of saved state, and sequences that spill to temporary files. Start with {@link
 * StateIo}.
 */
package org.bonestream.common.state;
