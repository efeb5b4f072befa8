package org.bonestream.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.ffmpeg.ffmpeg;
import org.bytedeco.javacpp.Loader;

/**
 * MediaMTX on a loopback port, as a network camera that loops a video. Reading it takes a password,
 * and its path {@code moved} redirects.
 */
public final class RtspServer implements AutoCloseable {
  public static final String PASSWORD = "open-sesame";

  private final Path folder;
  private final Path video;
  private final int port;
  private final List<Process> processes = new ArrayList<>();

  /** {@code redirectPort} is the loopback port to which {@code moved} leads. */
  public RtspServer(Path folder, Path video, int redirectPort) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.video = video;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Files.writeString(
        folder.resolve("mediamtx.yml"),
        """
        rtspAddress: 127.0.0.1:%d
        rtspTransports: [tcp]
        rtmp: false
        hls: false
        webrtc: false
        srt: false
        authInternalUsers:
          - user: any
            permissions: [{action: publish}, {action: read, path: moved}]
          - user: viewer
            pass: %s
            permissions: [{action: read}]
        paths:
          camera: {}
          moved: {source: redirect, sourceRedirect: "rtsp://127.0.0.1:%d/camera"}
        """
            .formatted(port, PASSWORD, redirectPort));
  }

  public String address(String password, String path) {
    return "rtsp://viewer:%s@127.0.0.1:%d/%s".formatted(password, port, path);
  }

  /** Returns once the video can be read. */
  public void start() throws Exception {
    Path log = folder.resolve("server.log");
    launch(new ProcessBuilder(ExternalTools.program("mediamtx").toString(), "mediamtx.yml"), log);
    await(log, "listener opened");
    Path program = Path.of(Loader.load(ffmpeg.class));
    ProcessBuilder publisher =
        new ProcessBuilder(
            program.toString(),
            "-nostdin",
            "-re",
            "-stream_loop",
            "-1",
            "-i",
            video.toString(),
            "-c",
            "copy",
            "-f",
            "rtsp",
            "-rtsp_transport",
            "tcp",
            "rtsp://127.0.0.1:" + port + "/camera");
    publisher.environment().put("LD_LIBRARY_PATH", String.valueOf(program.getParent()));
    launch(publisher, folder.resolve("publisher.log"));
    await(log, "is publishing");
  }

  private void launch(ProcessBuilder command, Path log) throws IOException {
    processes.add(
        command
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start());
  }

  private void await(Path log, String text) throws Exception {
    Waiting.until(
        "MediaMTX says " + text,
        () ->
            Files.readString(log).contains(text) || !processes.stream().allMatch(Process::isAlive));
    assertThat(log).content().contains(text);
  }

  /** Cuts every connection, as a camera that loses its power does. It can be started again. */
  public void kill() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
    processes.clear();
  }

  @Override
  public void close() {
    kill();
  }
}
