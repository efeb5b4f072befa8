package org.bonestream.solve.net;

/**
 * The weights of one affine map.
 *
 * @param weights a row for each input, as long as {@code bias}
 */
public record Layer(float[][] weights, float[] bias) {}
