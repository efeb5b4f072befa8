/** Six inertial sensors to poses: conventions, calibration, the learned body and its travel. */
package org.bonestream.solve.inertial;
