/**
 * Converts a device's sensor readings to model space, and warns when they contradict the settings.
 *
 * <p>Start with {@link SensorCalibration}. A new device convention is a setting that {@link
 * ImuReading} applies, and a new check goes into {@link ConventionCheck}.
 */
package org.bonestream.solve.inertial.calibration;
