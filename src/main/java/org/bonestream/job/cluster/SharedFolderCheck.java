package org.bonestream.job.cluster;

import java.io.IOException;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.core.fs.Path;
import org.bonestream.common.BadInputException;

/**
 * Passes records on, and fails a task whose machine does not see a file that the submitter wrote
 * among the checkpoints. Otherwise checkpoints on separate disks would complete, and prove useless
 * only at the first failure.
 */
public final class SharedFolderCheck<T> extends RichMapFunction<T, T> {
  /** The job parameter that names the file. Without it, nothing is checked. */
  static final String PARAMETER = "bonestream.run";

  private static final long serialVersionUID = 1;

  @Override
  public void open(OpenContext context) throws IOException {
    String marker = getRuntimeContext().getGlobalJobParameters().get(PARAMETER);
    if (marker != null && !new Path(marker).getFileSystem().exists(new Path(marker))) {
      throw notShared("a TaskManager", new Path(marker).getParent());
    }
  }

  static BadInputException notShared(String node, Path folder) {
    return new BadInputException(
        "%s does not share the checkpoint folder %s; give --data or flink.%s a folder that is at the same path on every node"
            .formatted(node, SavedState.display(folder), CheckpointFolder.FOLDER_OPTION));
  }

  @Override
  public T map(T record) {
    return record;
  }
}
