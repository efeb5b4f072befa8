/** Makes one set of 3D points from several cameras: their places, their clocks and their views. */
package org.bonestream.fusion;
