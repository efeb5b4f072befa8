/** Saved state, temporary storage, text files and errors: what every package may use. */
package org.bonestream.common;
