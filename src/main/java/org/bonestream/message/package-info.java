/** The wire format of frames, rejects and take records. */
package org.bonestream.message;
