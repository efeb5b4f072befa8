/** Frames to poses: the chains that join the steps of a solve. */
package org.bonestream.solve;
