package org.bonestream.input;

import static org.bonestream.input.FileBuilders.npy;
import static org.bonestream.testing.WalkSample.image;
import static org.bonestream.testing.WalkSample.world;

import java.util.List;
import java.util.Map;
import org.bonestream.testing.WalkSample;

/** The catalogue of NumPy arrays and archives. */
final class ArrayExamples {
  private ArrayExamples() {}

  static List<FileExample> all() {
    int n = WalkSample.FRAMES;
    return List.of(
        new FileExample("world.npy", "world3", npy(WalkSample::world, 3)),
        new FileExample("image.npy", "image2", npy(WalkSample::image, 2)),
        new FileExample(
            "flat.npy", "image4", npy(">f8", false, i -> image(i / 132)[i % 132], n, 132)),
        new FileExample(
            "counted.npy",
            "world4",
            npy(
                "<f8",
                false,
                i -> i % 133 == 0 ? Math.floorDiv(i, 133) : world(i / 133)[i % 133 - 1],
                n,
                133)),
        new FileExample(
            "holistic.npy",
            "image4",
            npy("<f4", false, i -> i % 258 < 132 ? image(i / 258)[i % 258] : 0, n, 258)),
        new FileExample(
            "batch.npy", "world4", npy("<f4", false, i -> world(i / 132)[i % 132], 1, n, 1, 33, 4)),
        new FileExample(
            "fortran.npy",
            "world4",
            npy("<f4", true, i -> world(i % n)[i / n % 33 * 4 + i / n / 33], n, 33, 4)),
        new FileExample(
            "axes-first.npy",
            "world3",
            npy("<f4", false, i -> world(i / 33 % n)[i % 33 * 4 + i / 33 / n], 3, n, 33)),
        new FileExample(
            "unnamed.npz", "world4", FileBuilders.npz(Map.of("arr_0", npy(WalkSample::world, 4)))),
        new FileExample(
            "unnamed-pair.npz",
            "world4 image4",
            FileBuilders.npz(
                Map.of("arr_0", npy(WalkSample::image, 4), "arr_1", npy(WalkSample::world, 4)))),
        new FileExample(
            "both.npz",
            "world4 image4",
            FileBuilders.npz(
                Map.of(
                    "world_landmarks",
                    npy(WalkSample::world, 4),
                    "landmarks",
                    npy(WalkSample::image, 4),
                    "fps",
                    npy("<f8", false, i -> 30),
                    "meta",
                    FileBuilders.npyHeader("|O", false, "")))),
        new FileExample(
            "scores.npz",
            "world4",
            FileBuilders.npz(
                Map.of(
                    "xyz",
                    npy(WalkSample::world, 3),
                    "visibility",
                    npy("<f4", false, i -> world(i / 33)[i % 33 * 4 + 3], n, 33),
                    "timestamps",
                    npy("<f8", false, i -> i / 30.0, n)))));
  }
}
