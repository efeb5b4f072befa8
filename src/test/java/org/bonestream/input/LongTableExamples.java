package org.bonestream.input;

import static org.bonestream.input.FileBuilders.POINT_CELLS;
import static org.bonestream.input.FileBuilders.joined;
import static org.bonestream.input.FileBuilders.lines;
import static org.bonestream.input.FileBuilders.points;
import static org.bonestream.testing.WalkSample.image;
import static org.bonestream.testing.WalkSample.world;

import java.util.List;

/** The catalogue of tables with a row for each point. */
final class LongTableExamples {
  private LongTableExamples() {}

  static List<FileExample> all() {
    return List.of(
        new FileExample(
            "long.csv",
            "world4",
            "frame,landmark,x,y,z,visibility\n"
                + lines(i -> points(world(i), i + ",$i," + POINT_CELLS, "\n"))),
        new FileExample(
            "long-named.csv",
            "image4",
            "frame_id,landmark_id,landmark_name,x,y,z,visibility\n"
                + lines(i -> points(image(i), i + ",$i,$NAME," + POINT_CELLS, "\n"))),
        new FileExample(
            "long-from-one.csv",
            "image2",
            "Frame,Joint,X,Y\n" + lines(i -> points(image(i), i + ",$j,$x,$y", "\n"))),
        new FileExample(
            "long-both.csv",
            "world4 image4",
            "t,keypoint,x,y,z,v,wx,wy,wz,wv\n"
                + lines(
                    i ->
                        joined(
                            33,
                            "\n",
                            p ->
                                FileBuilders.point(image(i), p, i / 30.0 + ",$name," + POINT_CELLS)
                                    + FileBuilders.point(world(i), p, "," + POINT_CELLS)))),
        new FileExample(
            "long-typed.csv",
            "world4 image4",
            "frame,type,index,x,y,z,visibility\n"
                + lines(
                    i ->
                        points(image(i), i + ",image,$i," + POINT_CELLS, "\n")
                            + "\n"
                            + i
                            + ",left_hand,0,1,1,1,1\n"
                            + points(world(i), i + ",world,$i," + POINT_CELLS, "\n"))),
        new FileExample(
            "long-labelled.csv",
            "world3",
            "type,frame,id,x,y,z\n"
                + lines(
                    i ->
                        points(
                            world(i),
                            (i < 20 ? "hand wave," : "bow,") + i + ",$i,$x,$y,$z",
                            "\n"))),
        new FileExample(
            "freemocap-tidy.csv",
            "world3",
            "frame,keypoint,x,y,z,model,trajectory\n"
                + lines(i -> points(world(i), i + ",$name,$x,$y,$z,mediapipe.body,3d_xyz", "\n"))
                + lines(
                    i ->
                        points(world(0), i + ",$name,$x,$y,$z,mediapipe.body,rigid_3d_xyz", "\n"))),
        new FileExample(
            "long-by-point.csv",
            "world3",
            "landmark,frame,x,y,z\n"
                + joined(
                    33,
                    "",
                    p -> lines(i -> FileBuilders.point(world(i), p, "$name," + i + ",$x,$y,$z")))),
        new FileExample(
            "long-no-clock.csv",
            "world3",
            "id,x,y,z\n" + lines(i -> points(world(i), "$i,$x,$y,$z", "\n"))),
        new FileExample(
            "long-no-point.csv",
            "world3",
            "frame,x,y,z\n" + lines(i -> points(world(i), i + ",$x,$y,$z", "\n"))),
        new FileExample(
            "long-only-numbers.csv",
            "world4",
            "x,y,z,visibility\n" + lines(i -> points(world(i), POINT_CELLS, "\n"))),
        new FileExample(
            "long-bare.txt", "world4", lines(i -> points(world(i), i + " $i $x $y $z $v", "\n"))));
  }
}
