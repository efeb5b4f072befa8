package org.bonestream.math;

/** The weighted least-squares line through a stream of points, by West's update (1979). */
public final class LinearRegression {
  private double weight;
  private double meanX;
  private double meanY;
  private double squaresX;
  private double products;

  public void add(double x, double y, double pointWeight) {
    if (pointWeight > 0) {
      weight += pointWeight;
      double offset = x - meanX;
      meanX += offset * pointWeight / weight;
      meanY += (y - meanY) * pointWeight / weight;
      squaresX += pointWeight * offset * (x - meanX);
      products += pointWeight * offset * (y - meanY);
    }
  }

  /** The sum of the points' weights. */
  public double weight() {
    return weight;
  }

  /** The variance of x. */
  public double variance() {
    return weight > 0 ? squaresX / weight : 0;
  }

  /** It is 0 while all points have the same x. */
  public double slope() {
    return squaresX > 0 ? products / squaresX : 0;
  }
}
