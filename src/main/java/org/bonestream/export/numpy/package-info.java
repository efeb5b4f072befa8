/** Takes as NumPy arrays: SMPL parameters, and the inertial sensors' features. */
package org.bonestream.export.numpy;
