/** Depth for keypoints that have none, from a learned prior of human poses. */
package org.bonestream.solve.lift;
