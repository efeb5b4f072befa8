package org.bonestream.gateway.http;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bonestream.gateway.HttpError;
import org.bonestream.message.Json;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;

/** Serves the page's own files and the parts of three.js that it imports. None holds a secret. */
final class Page {
  static final String ROUTE = "/page/";

  /**
   * Forbids inline and foreign scripts, so that a name that was injected as markup could not run.
   */
  static final String CONTENT_SECURITY_POLICY =
      "default-src 'self'; img-src 'self' blob: data:; connect-src 'self' blob: data:;"
          + " object-src 'none'; base-uri 'none'; frame-ancestors 'none'";

  /** A worker has the policy of its own script, so only this one may compile WebAssembly. */
  private static final String DETECTOR_WORKER = "detector-worker.js";

  private static final String DETECTOR_POLICY =
      "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'";

  private static final String OWN_FILES = "/org/bonestream/gateway/page/";
  private static final String WEBJAR = "/META-INF/resources/webjars/three/0.181.1/";

  /** The jar holds only these files of the webjar; pom.xml lists them too. */
  private static final Map<String, String> THREE_FILES =
      Map.of(
          "three/three.js", "build/three.module.min.js",
          "three/three.core.min.js", "build/three.core.min.js",
          "three/controls/OrbitControls.js", "examples/jsm/controls/OrbitControls.js",
          "three/loaders/BVHLoader.js", "examples/jsm/loaders/BVHLoader.js",
          "three/loaders/GLTFLoader.js", "examples/jsm/loaders/GLTFLoader.js",
          "three/utils/BufferGeometryUtils.js", "examples/jsm/utils/BufferGeometryUtils.js");

  private static final Map<String, String> CONTENT_TYPES =
      Map.of(
          "html", "text/html",
          "css", "text/css",
          "js", "text/javascript",
          "svg", "image/svg+xml");

  private Page() {}

  /** The default export of the generated {@code skeleton.js}. The page reads these names. */
  private record SkeletonModule(
      List<String> names, List<Integer> parents, double[] rest, float measured) {}

  static void serve(Context request, String name) throws IOException {
    String text =
        text(name)
            .orElseThrow(() -> new HttpError(HttpStatus.NOT_FOUND, "the page has no such file"));
    request.contentType(
        CONTENT_TYPES.get(name.substring(name.lastIndexOf('.') + 1)) + "; charset=utf-8");
    if (name.equals(DETECTOR_WORKER)) {
      request.header("Content-Security-Policy", DETECTOR_POLICY);
    }
    request.header("Cache-Control", "no-cache").result(text.getBytes(StandardCharsets.UTF_8));
  }

  /** Returns the file with this name under {@link #ROUTE}, or empty if there is none. */
  static Optional<String> text(String name) throws IOException {
    if (name.equals("skeleton.js")) {
      SkeletonModule skeleton =
          new SkeletonModule(
              Bone.ALL.stream().map(Bone::label).toList(),
              Bone.ALL.stream().map(Bone::parent).toList(),
              Skeleton.STANDARD.rest(),
              Pose.MIN_MEASURED_CONFIDENCE);
      return Optional.of(
          "export default " + new String(Json.write(skeleton), StandardCharsets.UTF_8));
    }
    if (THREE_FILES.containsKey(name)) {
      // Add-ons import by a bare name, which needs an import map; the policy allows no inline one.
      return resource(WEBJAR + THREE_FILES.get(name))
          .map(source -> source.replace("from 'three';", "from '../three.js';"));
    }
    return name.matches("[a-z-]+\\.(html|css|js|svg)")
        ? resource(OWN_FILES + name)
        : Optional.empty();
  }

  private static Optional<String> resource(String path) throws IOException {
    try (InputStream in = Page.class.getResourceAsStream(path)) {
      return in == null
          ? Optional.empty()
          : Optional.of(new String(in.readAllBytes(), StandardCharsets.UTF_8));
    }
  }
}
