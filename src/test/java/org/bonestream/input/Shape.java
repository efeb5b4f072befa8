package org.bonestream.input;

import static org.bonestream.input.FileBuilders.header;
import static org.bonestream.input.FileBuilders.joined;
import static org.bonestream.input.FileBuilders.lines;
import static org.bonestream.input.FileBuilders.list;
import static org.bonestream.input.FileBuilders.npy;
import static org.bonestream.input.FileBuilders.points;
import static org.bonestream.testing.WalkSample.image;
import static org.bonestream.testing.WalkSample.world;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.testing.WalkSample;

/**
 * {@link WalkSample} as one kind of script saves it.
 *
 * @param fields what the file holds: "world", "image" or both, each with its count of numbers
 */
record Shape(String file, String fields, byte[] bytes) {
  private static final String OBJECT = "{`x`:$x,`y`:$y,`z`:$z,`visibility`:$v}";
  private static final String ROW = "[$x,$y,$z,$v]";
  private static final String CELLS = "$x,$y,$z,$v";
  private static final String NAMED = "$name_x,$name_y,$name_z,$name_visibility";

  Shape(String file, String fields, String text) {
    this(file, fields, FileBuilders.text(text));
  }

  /** Messages with the same fields. */
  List<Frame> expected() {
    return WalkSample.frames(
        Layout.MEDIAPIPE33, cut("world", WalkSample::world), cut("image", WalkSample::image));
  }

  private IntFunction<float[]> cut(String field, IntFunction<float[]> whole) {
    int at = fields.indexOf(field);
    if (at < 0) {
      return null;
    }
    int width = fields.charAt(at + field.length()) - '0';
    return i ->
        WalkSample.changed(
            whole.apply(i),
            p ->
                new float[] {
                  p[0], p[1], width > 2 ? p[2] : Float.NaN, width > 3 ? p[3] : Float.NaN
                });
  }

  @Override
  public String toString() {
    return file;
  }

  static Shape named(String file) {
    return all().stream().filter(shape -> shape.file.equals(file)).findFirst().orElseThrow();
  }

  static List<Shape> all() {
    return Lazy.ALL;
  }

  private static final class Lazy {
    static final List<Shape> ALL =
        Stream.of(json(), wideTables(), longTables(), arrays()).flatMap(List::stream).toList();
  }

  private static String of(float[] values, String pattern) {
    return "[" + points(values, pattern) + "]";
  }

  private static long ms(int frame) {
    return WalkSample.timestampUs(frame) / 1000;
  }

  private static List<Shape> json() {
    return List.of(
        new Shape("arrays.json", "world3", list(i -> of(world(i), "[$x,$y,$z]"))),
        new Shape("presence.json", "image4", list(i -> of(image(i), "[$x,$y,$z,$v,0.9]"))),
        new Shape("flat.json", "world4", list(i -> of(world(i), CELLS))),
        new Shape("objects.json", "image4", list(i -> of(image(i), OBJECT))),
        new Shape(
            "strings.json", "world3", list(i -> of(world(i), "{`X`:`$x`,`Y`:`$y`,`Z`:`$z`}"))),
        new Shape("cvzone.json", "image3", list(i -> of(image(i), "[$i,$x,$y,$z]"))),
        new Shape("batch.json", "world4", "[" + list(i -> of(world(i), ROW)) + "]"),
        new Shape(
            "legacy-js.json",
            "world4 image4",
            list(
                i ->
                    "{`timestamp`:"
                        + i * 1000.0 / 30
                        + ",`poseLandmarks`:"
                        + of(image(i), OBJECT)
                        + ",`poseWorldLandmarks`:"
                        + of(world(i), OBJECT)
                        + "}")),
        new Shape(
            "tasks-js.json",
            "world4 image4",
            "{`results`:"
                + list(
                    i ->
                        "{`timestampMs`:"
                            + ms(i)
                            + ",`result`:{`landmarks`:["
                            + of(image(i), OBJECT)
                            + "],`worldLandmarks`:["
                            + of(world(i), OBJECT)
                            + "]}}")
                + "}"),
        new Shape(
            "protobuf.json",
            "world4",
            list(i -> "{`pose_world_landmarks`:{`landmark`:" + of(world(i), OBJECT) + "}}")),
        new Shape(
            "tfjs.json",
            "world4 image4",
            list(
                i ->
                    "[{`score`:0.9,`keypoints`:"
                        + of(image(i), "{`x`:$x,`y`:$y,`z`:$z,`score`:$v,`name`:`$name`}")
                        + ",`keypoints3D`:"
                        + of(world(i), "{`x`:$x,`y`:$y,`z`:$z,`score`:$v,`name`:`$name`}")
                        + "}]")),
        new Shape(
            "by-name.json",
            "world4",
            list(
                i -> "{`frame`:" + i + ",`pose`:{" + points(world(i), "`$NAME`:" + OBJECT) + "}}")),
        new Shape(
            "by-name-beside-time.json",
            "world3",
            list(i -> "{`time`:" + i / 30.0 + "," + points(world(i), "`$name`:[$x,$y,$z]") + "}")),
        new Shape(
            "by-number.json",
            "world4",
            list(i -> "{" + points(world(i), "`landmark_$i`:" + OBJECT) + "}")),
        new Shape(
            "by-axis.json",
            "world3",
            list(
                i ->
                    "{`x`:"
                        + of(world(i), "$x")
                        + ",`y`:"
                        + of(world(i), "$y")
                        + ",`z`:"
                        + of(world(i), "$z")
                        + "}")),
        new Shape(
            "keyed-backwards.json",
            "world4",
            "{`fps`:30,"
                + joined(
                    WalkSample.FRAMES,
                    ",",
                    i -> "`frame_" + (44 - i) + "`:" + of(world(44 - i), ROW))
                + "}"),
        new Shape(
            "side-by-side.json",
            "world4 image4",
            "{`landmarks`:"
                + list(i -> of(image(i), ROW))
                + ",`world_landmarks`:"
                + list(i -> of(world(i), ROW))
                + ",`timestamps`:"
                + list(i -> "" + ms(i))
                + "}"),
        new Shape(
            "holistic.json",
            "image4",
            list(
                i ->
                    "{`left_hand_landmarks`:"
                        + of(world(i), OBJECT)
                        + ",`pose_landmarks`:"
                        + of(image(i), OBJECT)
                        + ",`face_landmarks`:null}")),
        new Shape(
            "clips.json",
            "world4",
            "[{`video`:`a.mp4`,`fps`:30,`frames`:" + list(i -> of(world(i), ROW)) + "}]"),
        new Shape(
            "wide-records.json",
            "world3",
            list(
                i ->
                    "{`frame`:"
                        + i
                        + ","
                        + points(world(i), "`$name_x`:$x,`$name_y`:$y,`$name_z`:$z")
                        + "}")),
        new Shape(
            "long-records.json",
            "world3",
            list(i -> points(world(i), "{`frame`:" + i + ",`id`:$i,`x`:$x,`y`:$y,`z`:$z}"))),
        new Shape(
            "nested-wide.json",
            "world3",
            list(
                i ->
                    "{`frame`:"
                        + i
                        + ",`landmarks`:{"
                        + points(world(i), "`x$i`:$x,`y$i`:$y,`z$i`:$z")
                        + "}}")),
        new Shape(
            "messages-in-a-list.json",
            "world4",
            list(
                i ->
                    "{`performer`:`p`,`timestamp_us`:"
                        + WalkSample.timestampUs(i)
                        + ",`world`:"
                        + of(world(i), ROW)
                        + "}")),
        new Shape(
            "one-line-of-messages.json",
            "world4",
            list(i ->
                    "{`performer`:`p`,`timestamp_us`:"
                        + WalkSample.timestampUs(i)
                        + ",`world`:"
                        + of(world(i), ROW)
                        + "}")
                .replace("\n", "")),
        new Shape(
            "wrapped-messages.json",
            "world4",
            "{`performer`:`p`,`frames`:"
                + list(i ->
                        "{`timestamp_us`:"
                            + WalkSample.timestampUs(i)
                            + ",`world`:"
                            + of(world(i), ROW)
                            + "}")
                    .replace("\n", "")
                + "}"),
        new Shape(
            "by-point.json",
            "world4",
            "{"
                + joined(
                    33,
                    ",",
                    p ->
                        FileBuilders.point(world(0), p, "`$name`:")
                            + list(i -> FileBuilders.point(world(i), p, ROW)))
                + "}"),
        new Shape(
            "nameless.jsonl",
            "world4 image4",
            lines(
                i ->
                    "{`timestamp_us`:"
                        + WalkSample.timestampUs(i)
                        + ",`world`:"
                        + of(world(i), ROW)
                        + ",`image`:"
                        + of(image(i), ROW)
                        + "}")),
        new Shape("lines.ndjson", "world4", "{`fps`:30}\n" + lines(i -> of(world(i), ROW))),
        new Shape(
            "glued.json",
            "world4",
            lines(i -> "{\n`world_landmarks`:" + of(world(i), OBJECT) + "\n}")),
        new Shape(
            "packed.json.gz",
            "world4",
            FileBuilders.gzip(FileBuilders.text(list(i -> of(world(i), ROW))))));
  }

  private static List<Shape> wideTables() {
    String rows = lines(i -> points(world(i), CELLS));
    return List.of(
        new Shape(
            "named.csv",
            "world4",
            "frame," + header(NAMED) + "\n" + lines(i -> i + "," + points(world(i), CELLS))),
        new Shape("no-clock.csv", "world4", header(NAMED) + "\n" + rows),
        new Shape(
            "from-one.csv",
            "image4",
            "class,"
                + header("x$j,y$j,z$j,v$j")
                + "\n"
                + lines(i -> "walk," + points(image(i), CELLS))),
        new Shape(
            "numbered.csv",
            "world4",
            "file_name,frame_number,"
                + header("landmark_$i_x,landmark_$i_y,landmark_$i_z,landmark_$i_visibility")
                + "\n"
                + lines(i -> "a.mp4," + i + "," + points(world(i), CELLS))),
        new Shape(
            "enum.csv",
            "world3",
            "Time (s),"
                + header(
                    "PoseLandmark.$NAME.X (m),PoseLandmark.$NAME.Y (m),PoseLandmark.$NAME.Z (m)")
                + "\n"
                + lines(i -> i / 30.0 + "," + points(world(i), "$x,$y,$z"))),
        new Shape(
            "both.csv",
            "world4 image4",
            "timestamp_ms,"
                + header("$name_x,$name_y,$name_z,$name_vis")
                + ","
                + header("world_$name_x,world_$name_y,world_$name_z,world_$name_vis")
                + "\n"
                + lines(
                    i -> ms(i) + "," + points(image(i), CELLS) + "," + points(world(i), CELLS))),
        new Shape(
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
        new Shape(
            "repeats.csv",
            "world3",
            header("x,y,z") + "\n" + lines(i -> points(world(i), "$x,$y,$z"))),
        new Shape(
            "two-headers.csv",
            "world3",
            ","
                + header("$name,,")
                + "\nframe,"
                + header("x,y,z")
                + "\n"
                + lines(i -> i + "," + points(world(i), "$x,$y,$z"))),
        new Shape(
            "tuples.csv",
            "world3",
            "frame,"
                + header("$NAME")
                + "\n"
                + lines(i -> i + "," + points(world(i), "`($x, $y, $z)`"))),
        new Shape(
            "protobuf.csv",
            "world4",
            header("$name")
                + "\n"
                + lines(i -> points(world(i), "`x: $x\ny: $y\nz: $z\nvisibility: $v\n`"))),
        new Shape(
            "list-in-a-cell.csv",
            "world4",
            "frame,landmarks\n"
                + lines(
                    i ->
                        i
                            + ",`"
                            + of(world(i), "{'x': $x, 'y': $y, 'z': $z, 'visibility': $v}")
                            + "`")),
        new Shape(
            "clock.csv",
            "world4",
            "timestamp,"
                + header(NAMED)
                + "\n"
                + lines(
                    i ->
                        String.format(Locale.ROOT, "00:00:%09.6f,", i / 30.0)
                            + points(world(i), CELLS))),
        new Shape("bare.csv", "world4", rows),
        new Shape("bare-counted.csv", "world3", lines(i -> i + "," + points(world(i), "$x,$y,$z"))),
        new Shape(
            "bare-labelled.csv",
            "image4",
            lines(i -> "img" + i + ".jpg,walk," + points(image(i), CELLS) + ",1")),
        new Shape(
            "pandas.csv",
            "world4",
            ","
                + joined(132, ",", i -> "" + i)
                + "\n"
                + lines(i -> i + "," + points(world(i), CELLS))),
        new Shape("features.csv", "world4", joined(132, ",", i -> "f" + i) + "\n" + rows),
        new Shape(
            "savetxt.txt",
            "world4",
            "# " + header(NAMED).replace(',', ' ') + "\n" + rows.replace(',', ' ')),
        new Shape(
            "packed.csv.gz",
            "world4",
            FileBuilders.gzip(FileBuilders.text(header(NAMED) + "\n" + rows))));
  }

  private static List<Shape> longTables() {
    return List.of(
        new Shape(
            "long.csv",
            "world4",
            "frame,landmark,x,y,z,visibility\n"
                + lines(i -> points(world(i), i + ",$i," + CELLS, "\n"))),
        new Shape(
            "long-named.csv",
            "image4",
            "frame_id,landmark_id,landmark_name,x,y,z,visibility\n"
                + lines(i -> points(image(i), i + ",$i,$NAME," + CELLS, "\n"))),
        new Shape(
            "long-from-one.csv",
            "image2",
            "Frame,Joint,X,Y\n" + lines(i -> points(image(i), i + ",$j,$x,$y", "\n"))),
        new Shape(
            "long-both.csv",
            "world4 image4",
            "t,keypoint,x,y,z,v,wx,wy,wz,wv\n"
                + lines(
                    i ->
                        joined(
                            33,
                            "\n",
                            p ->
                                FileBuilders.point(image(i), p, i / 30.0 + ",$name," + CELLS)
                                    + FileBuilders.point(world(i), p, "," + CELLS)))),
        new Shape(
            "long-typed.csv",
            "world4 image4",
            "frame,type,index,x,y,z,visibility\n"
                + lines(
                    i ->
                        points(image(i), i + ",image,$i," + CELLS, "\n")
                            + "\n"
                            + i
                            + ",left_hand,0,1,1,1,1\n"
                            + points(world(i), i + ",world,$i," + CELLS, "\n"))),
        new Shape(
            "long-labelled.csv",
            "world3",
            "type,frame,id,x,y,z\n"
                + lines(
                    i ->
                        points(
                            world(i),
                            (i < 20 ? "hand wave," : "bow,") + i + ",$i,$x,$y,$z",
                            "\n"))),
        new Shape(
            "freemocap-tidy.csv",
            "world3",
            "frame,keypoint,x,y,z,model,trajectory\n"
                + lines(i -> points(world(i), i + ",$name,$x,$y,$z,mediapipe.body,3d_xyz", "\n"))
                + lines(
                    i ->
                        points(world(0), i + ",$name,$x,$y,$z,mediapipe.body,rigid_3d_xyz", "\n"))),
        new Shape(
            "long-by-point.csv",
            "world3",
            "landmark,frame,x,y,z\n"
                + joined(
                    33,
                    "",
                    p -> lines(i -> FileBuilders.point(world(i), p, "$name," + i + ",$x,$y,$z")))),
        new Shape(
            "long-no-clock.csv",
            "world3",
            "id,x,y,z\n" + lines(i -> points(world(i), "$i,$x,$y,$z", "\n"))),
        new Shape(
            "long-no-point.csv",
            "world3",
            "frame,x,y,z\n" + lines(i -> points(world(i), i + ",$x,$y,$z", "\n"))),
        new Shape(
            "long-only-numbers.csv",
            "world4",
            "x,y,z,visibility\n" + lines(i -> points(world(i), CELLS, "\n"))),
        new Shape(
            "long-bare.txt", "world4", lines(i -> points(world(i), i + " $i $x $y $z $v", "\n"))));
  }

  private static List<Shape> arrays() {
    int n = WalkSample.FRAMES;
    return List.of(
        new Shape("world.npy", "world3", npy(WalkSample::world, 3)),
        new Shape("image.npy", "image2", npy(WalkSample::image, 2)),
        new Shape("flat.npy", "image4", npy(">f8", false, i -> image(i / 132)[i % 132], n, 132)),
        new Shape(
            "counted.npy",
            "world4",
            npy(
                "<f8",
                false,
                i -> i % 133 == 0 ? Math.floorDiv(i, 133) : world(i / 133)[i % 133 - 1],
                n,
                133)),
        new Shape(
            "holistic.npy",
            "image4",
            npy("<f4", false, i -> i % 258 < 132 ? image(i / 258)[i % 258] : 0, n, 258)),
        new Shape(
            "batch.npy", "world4", npy("<f4", false, i -> world(i / 132)[i % 132], 1, n, 1, 33, 4)),
        new Shape(
            "fortran.npy",
            "world4",
            npy("<f4", true, i -> world(i % n)[i / n % 33 * 4 + i / n / 33], n, 33, 4)),
        new Shape(
            "axes-first.npy",
            "world3",
            npy("<f4", false, i -> world(i / 33 % n)[i % 33 * 4 + i / 33 / n], 3, n, 33)),
        new Shape(
            "unnamed.npz", "world4", FileBuilders.npz(Map.of("arr_0", npy(WalkSample::world, 4)))),
        new Shape(
            "unnamed-pair.npz",
            "world4 image4",
            FileBuilders.npz(
                Map.of("arr_0", npy(WalkSample::image, 4), "arr_1", npy(WalkSample::world, 4)))),
        new Shape(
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
        new Shape(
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
