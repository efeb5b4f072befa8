package org.bonestream.input;

import static org.bonestream.input.FileBuilders.POINT_CELLS;
import static org.bonestream.input.FileBuilders.header;
import static org.bonestream.input.FileBuilders.joined;
import static org.bonestream.input.FileBuilders.jsonList;
import static org.bonestream.input.FileBuilders.lines;
import static org.bonestream.input.FileBuilders.points;
import static org.bonestream.input.FileBuilders.timestampMs;
import static org.bonestream.testing.WalkSample.image;
import static org.bonestream.testing.WalkSample.world;

import java.util.List;
import java.util.Locale;

/** The catalogue of tables with a row for each frame. */
final class WideTableExamples {
  private static final String NAMED_COLUMNS = "$name_x,$name_y,$name_z,$name_visibility";

  private WideTableExamples() {}

  static List<FileExample> all() {
    String rows = lines(i -> points(world(i), POINT_CELLS));
    return List.of(
        new FileExample(
            "named.csv",
            "world4",
            "frame,"
                + header(NAMED_COLUMNS)
                + "\n"
                + lines(i -> i + "," + points(world(i), POINT_CELLS))),
        new FileExample("no-clock.csv", "world4", header(NAMED_COLUMNS) + "\n" + rows),
        new FileExample(
            "from-one.csv",
            "image4",
            "class,"
                + header("x$j,y$j,z$j,v$j")
                + "\n"
                + lines(i -> "walk," + points(image(i), POINT_CELLS))),
        new FileExample(
            "numbered.csv",
            "world4",
            "file_name,frame_number,"
                + header("landmark_$i_x,landmark_$i_y,landmark_$i_z,landmark_$i_visibility")
                + "\n"
                + lines(i -> "a.mp4," + i + "," + points(world(i), POINT_CELLS))),
        new FileExample(
            "enum.csv",
            "world3",
            "Time (s),"
                + header(
                    "PoseLandmark.$NAME.X (m),PoseLandmark.$NAME.Y (m),PoseLandmark.$NAME.Z (m)")
                + "\n"
                + lines(i -> i / 30.0 + "," + points(world(i), "$x,$y,$z"))),
        new FileExample(
            "both.csv",
            "world4 image4",
            "timestamp_ms,"
                + header("$name_x,$name_y,$name_z,$name_vis")
                + ","
                + header("world_$name_x,world_$name_y,world_$name_z,world_$name_vis")
                + "\n"
                + lines(
                    i ->
                        timestampMs(i)
                            + ","
                            + points(image(i), POINT_CELLS)
                            + ","
                            + points(world(i), POINT_CELLS))),
        new FileExample(
            "axis-first.csv",
            "world3",
            header("x_$i")
                + ","
                + header("y_$i")
                + ","
                + header("z_$i")
                + "\n"
                + lines(
                    i ->
                        points(world(i), "$x")
                            + ","
                            + points(world(i), "$y")
                            + ","
                            + points(world(i), "$z"))),
        new FileExample(
            "repeats.csv",
            "world3",
            header("x,y,z") + "\n" + lines(i -> points(world(i), "$x,$y,$z"))),
        new FileExample(
            "two-headers.csv",
            "world3",
            ","
                + header("$name,,")
                + "\nframe,"
                + header("x,y,z")
                + "\n"
                + lines(i -> i + "," + points(world(i), "$x,$y,$z"))),
        new FileExample(
            "tuples.csv",
            "world3",
            "frame,"
                + header("$NAME")
                + "\n"
                + lines(i -> i + "," + points(world(i), "`($x, $y, $z)`"))),
        new FileExample(
            "protobuf.csv",
            "world4",
            header("$name")
                + "\n"
                + lines(i -> points(world(i), "`x: $x\ny: $y\nz: $z\nvisibility: $v\n`"))),
        new FileExample(
            "list-in-a-cell.csv",
            "world4",
            "frame,landmarks\n"
                + lines(
                    i ->
                        i
                            + ",`"
                            + jsonList(world(i), "{'x': $x, 'y': $y, 'z': $z, 'visibility': $v}")
                            + "`")),
        new FileExample(
            "clock.csv",
            "world4",
            "timestamp,"
                + header(NAMED_COLUMNS)
                + "\n"
                + lines(
                    i ->
                        String.format(Locale.ROOT, "00:00:%09.6f,", i / 30.0)
                            + points(world(i), POINT_CELLS))),
        new FileExample("bare.csv", "world4", rows),
        new FileExample(
            "bare-counted.csv", "world3", lines(i -> i + "," + points(world(i), "$x,$y,$z"))),
        new FileExample(
            "bare-labelled.csv",
            "image4",
            lines(i -> "img" + i + ".jpg,walk," + points(image(i), POINT_CELLS) + ",1")),
        new FileExample(
            "pandas.csv",
            "world4",
            ","
                + joined(132, ",", i -> "" + i)
                + "\n"
                + lines(i -> i + "," + points(world(i), POINT_CELLS))),
        new FileExample("features.csv", "world4", joined(132, ",", i -> "f" + i) + "\n" + rows),
        new FileExample(
            "savetxt.txt",
            "world4",
            "# " + header(NAMED_COLUMNS).replace(',', ' ') + "\n" + rows.replace(',', ' ')),
        new FileExample(
            "packed.csv.gz",
            "world4",
            FileBuilders.gzip(FileBuilders.text(header(NAMED_COLUMNS) + "\n" + rows))));
  }
}
