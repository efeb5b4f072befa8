package org.bonestream.input;

import static org.bonestream.input.FileBuilders.POINT_CELLS;
import static org.bonestream.input.FileBuilders.POINT_OBJECT;
import static org.bonestream.input.FileBuilders.POINT_ROW;
import static org.bonestream.input.FileBuilders.joined;
import static org.bonestream.input.FileBuilders.jsonList;
import static org.bonestream.input.FileBuilders.lines;
import static org.bonestream.input.FileBuilders.list;
import static org.bonestream.input.FileBuilders.points;
import static org.bonestream.input.FileBuilders.timestampMs;
import static org.bonestream.testing.WalkSample.image;
import static org.bonestream.testing.WalkSample.world;

import java.util.List;
import org.bonestream.testing.WalkSample;

/** The catalogue of JSON documents and JSON Lines. */
final class JsonExamples {
  private JsonExamples() {}

  static List<FileExample> all() {
    return List.of(
        new FileExample("arrays.json", "world3", list(i -> jsonList(world(i), "[$x,$y,$z]"))),
        new FileExample(
            "presence.json", "image4", list(i -> jsonList(image(i), "[$x,$y,$z,$v,0.9]"))),
        new FileExample("flat.json", "world4", list(i -> jsonList(world(i), POINT_CELLS))),
        new FileExample("objects.json", "image4", list(i -> jsonList(image(i), POINT_OBJECT))),
        new FileExample(
            "strings.json",
            "world3",
            list(i -> jsonList(world(i), "{`X`:`$x`,`Y`:`$y`,`Z`:`$z`}"))),
        new FileExample("cvzone.json", "image3", list(i -> jsonList(image(i), "[$i,$x,$y,$z]"))),
        new FileExample(
            "batch.json", "world4", "[" + list(i -> jsonList(world(i), POINT_ROW)) + "]"),
        new FileExample(
            "legacy-js.json",
            "world4 image4",
            list(
                i ->
                    "{`timestamp`:"
                        + i * 1000.0 / 30
                        + ",`poseLandmarks`:"
                        + jsonList(image(i), POINT_OBJECT)
                        + ",`poseWorldLandmarks`:"
                        + jsonList(world(i), POINT_OBJECT)
                        + "}")),
        new FileExample(
            "tasks-js.json",
            "world4 image4",
            "{`results`:"
                + list(
                    i ->
                        "{`timestampMs`:"
                            + timestampMs(i)
                            + ",`result`:{`landmarks`:["
                            + jsonList(image(i), POINT_OBJECT)
                            + "],`worldLandmarks`:["
                            + jsonList(world(i), POINT_OBJECT)
                            + "]}}")
                + "}"),
        new FileExample(
            "protobuf.json",
            "world4",
            list(
                i ->
                    "{`pose_world_landmarks`:{`landmark`:"
                        + jsonList(world(i), POINT_OBJECT)
                        + "}}")),
        new FileExample(
            "tfjs.json",
            "world4 image4",
            list(
                i ->
                    "[{`score`:0.9,`keypoints`:"
                        + jsonList(image(i), "{`x`:$x,`y`:$y,`z`:$z,`score`:$v,`name`:`$name`}")
                        + ",`keypoints3D`:"
                        + jsonList(world(i), "{`x`:$x,`y`:$y,`z`:$z,`score`:$v,`name`:`$name`}")
                        + "}]")),
        new FileExample(
            "by-name.json",
            "world4",
            list(
                i ->
                    "{`frame`:"
                        + i
                        + ",`pose`:{"
                        + points(world(i), "`$NAME`:" + POINT_OBJECT)
                        + "}}")),
        new FileExample(
            "by-name-beside-time.json",
            "world3",
            list(i -> "{`time`:" + i / 30.0 + "," + points(world(i), "`$name`:[$x,$y,$z]") + "}")),
        new FileExample(
            "by-number.json",
            "world4",
            list(i -> "{" + points(world(i), "`landmark_$i`:" + POINT_OBJECT) + "}")),
        new FileExample(
            "by-axis.json",
            "world3",
            list(
                i ->
                    "{`x`:"
                        + jsonList(world(i), "$x")
                        + ",`y`:"
                        + jsonList(world(i), "$y")
                        + ",`z`:"
                        + jsonList(world(i), "$z")
                        + "}")),
        new FileExample(
            "keyed-backwards.json",
            "world4",
            "{`fps`:30,"
                + joined(
                    WalkSample.FRAMES,
                    ",",
                    i -> "`frame_" + (44 - i) + "`:" + jsonList(world(44 - i), POINT_ROW))
                + "}"),
        new FileExample(
            "side-by-side.json",
            "world4 image4",
            "{`landmarks`:"
                + list(i -> jsonList(image(i), POINT_ROW))
                + ",`world_landmarks`:"
                + list(i -> jsonList(world(i), POINT_ROW))
                + ",`timestamps`:"
                + list(i -> "" + timestampMs(i))
                + "}"),
        new FileExample(
            "holistic.json",
            "image4",
            list(
                i ->
                    "{`left_hand_landmarks`:"
                        + jsonList(world(i), POINT_OBJECT)
                        + ",`pose_landmarks`:"
                        + jsonList(image(i), POINT_OBJECT)
                        + ",`face_landmarks`:null}")),
        new FileExample(
            "clips.json",
            "world4",
            "[{`video`:`a.mp4`,`fps`:30,`frames`:"
                + list(i -> jsonList(world(i), POINT_ROW))
                + "}]"),
        new FileExample(
            "wide-records.json",
            "world3",
            list(
                i ->
                    "{`frame`:"
                        + i
                        + ","
                        + points(world(i), "`$name_x`:$x,`$name_y`:$y,`$name_z`:$z")
                        + "}")),
        new FileExample(
            "long-records.json",
            "world3",
            list(i -> points(world(i), "{`frame`:" + i + ",`id`:$i,`x`:$x,`y`:$y,`z`:$z}"))),
        new FileExample(
            "nested-wide.json",
            "world3",
            list(
                i ->
                    "{`frame`:"
                        + i
                        + ",`landmarks`:{"
                        + points(world(i), "`x$i`:$x,`y$i`:$y,`z$i`:$z")
                        + "}}")),
        new FileExample(
            "messages-in-a-list.json",
            "world4",
            list(
                i ->
                    "{`performer`:`p`,`timestamp_us`:"
                        + WalkSample.timestampUs(i)
                        + ",`world`:"
                        + jsonList(world(i), POINT_ROW)
                        + "}")),
        new FileExample(
            "one-line-of-messages.json",
            "world4",
            list(i ->
                    "{`performer`:`p`,`timestamp_us`:"
                        + WalkSample.timestampUs(i)
                        + ",`world`:"
                        + jsonList(world(i), POINT_ROW)
                        + "}")
                .replace("\n", "")),
        new FileExample(
            "wrapped-messages.json",
            "world4",
            "{`performer`:`p`,`frames`:"
                + list(i ->
                        "{`timestamp_us`:"
                            + WalkSample.timestampUs(i)
                            + ",`world`:"
                            + jsonList(world(i), POINT_ROW)
                            + "}")
                    .replace("\n", "")
                + "}"),
        new FileExample(
            "by-point.json",
            "world4",
            "{"
                + joined(
                    33,
                    ",",
                    p ->
                        FileBuilders.point(world(0), p, "`$name`:")
                            + list(i -> FileBuilders.point(world(i), p, POINT_ROW)))
                + "}"),
        new FileExample(
            "nameless.jsonl",
            "world4 image4",
            lines(
                i ->
                    "{`timestamp_us`:"
                        + WalkSample.timestampUs(i)
                        + ",`world`:"
                        + jsonList(world(i), POINT_ROW)
                        + ",`image`:"
                        + jsonList(image(i), POINT_ROW)
                        + "}")),
        new FileExample(
            "lines.ndjson", "world4", "{`fps`:30}\n" + lines(i -> jsonList(world(i), POINT_ROW))),
        new FileExample(
            "glued.json",
            "world4",
            lines(i -> "{\n`world_landmarks`:" + jsonList(world(i), POINT_OBJECT) + "\n}")),
        new FileExample(
            "packed.json.gz",
            "world4",
            FileBuilders.gzip(FileBuilders.text(list(i -> jsonList(world(i), POINT_ROW))))));
  }
}
