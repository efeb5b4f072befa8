package org.bonestream.detect;

import java.nio.FloatBuffer;
import org.bonestream.video.NativeLibraries;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.tensorflowlite.BuiltinOpResolver;
import org.bytedeco.tensorflowlite.FlatBufferModel;
import org.bytedeco.tensorflowlite.Interpreter;
import org.bytedeco.tensorflowlite.InterpreterBuilder;
import org.bytedeco.tensorflowlite.TfLiteTensor;
import org.bytedeco.tensorflowlite.global.tensorflowlite;

/** A TensorFlow Lite model with one square RGB input, which runs on the calling thread. */
final class TfLiteModel implements AutoCloseable {
  private static final String LOG_SEVERITY_SYMBOL =
      "_ZN6tflite16logging_internal13MinimalLogger21minimum_log_severity_E";
  private static final int LOG_WARNING = 2;

  /** The interpreter points into this, and does not copy it. */
  private final BytePointer file;

  private final FlatBufferModel model;
  private final BuiltinOpResolver operators;
  private final Interpreter interpreter;

  TfLiteModel(byte[] bytes) {
    NativeLibraries.load(tensorflowlite.class);
    logOnlyWarnings();
    file = new BytePointer(bytes);
    model = FlatBufferModel.BuildFromBuffer(file, bytes.length);
    // Only the C++ builder with this resolver uses XNNPACK, which is five times as fast.
    operators = new BuiltinOpResolver();
    interpreter = new Interpreter((Pointer) null);
    try (InterpreterBuilder builder = new InterpreterBuilder(model, operators)) {
      require(builder.apply(interpreter, 1));
    }
    require(interpreter.AllocateTensors());
  }

  /**
   * TensorFlow Lite announces XNNPACK on standard error. The bindings lack its {@code
   * LoggerOptions::SetMinimumLogSeverity}, so this sets the variable behind that, where the library
   * exports it.
   */
  private static void logOnlyWarnings() {
    Pointer severity = Loader.addressof(LOG_SEVERITY_SYMBOL);
    if (severity != null && !severity.isNull()) {
      new IntPointer(severity).put(LOG_WARNING);
    }
  }

  /** Rows of pixels, each with red, green and blue. */
  void run(float[] image) {
    floats(interpreter.input_tensor(0)).put(image);
    require(interpreter.Invoke());
  }

  /** It is valid until the next run. */
  FloatBuffer output(int index) {
    return floats(interpreter.output_tensor(index));
  }

  static double sigmoid(double logit) {
    return 1 / (1 + StrictMath.exp(-logit));
  }

  private static FloatBuffer floats(TfLiteTensor tensor) {
    return new FloatPointer(tensorflowlite.TfLiteTensorData(tensor))
        .capacity(tensorflowlite.TfLiteTensorByteSize(tensor) / Float.BYTES)
        .asBuffer();
  }

  private static void require(int status) {
    if (status != 0) {
      throw new IllegalStateException("TensorFlow Lite failed with status " + status);
    }
  }

  @Override
  public void close() {
    interpreter.close();
    operators.close();
    model.close();
    file.close();
  }
}
