/** Frames as devices give them, their layouts, and their conversion to model space. */
package org.bonestream.capture;
