/** Files as users save them, to frames. */
package org.bonestream.input;
