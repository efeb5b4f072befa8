package org.bonestream.job.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.checkpoint.CheckpointProperties;
import org.apache.flink.runtime.checkpoint.CheckpointType;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.SavepointType;
import org.apache.flink.runtime.checkpoint.SnapshotType;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.bonestream.common.BadInputException;
import org.bonestream.settings.JobSettings;
import org.bonestream.settings.SettingsBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointFolderTest {
  private static final JobID JOB = new JobID();
  private static final RunFolder.JobHistory FORGOTTEN = job -> Optional.empty();

  @TempDir Path data;

  private CheckpointFolder checkpoints() throws IOException {
    return CheckpointFolder.of(
        new SettingsBuilder().set("job.data", data.toString()).build().job(), "", "");
  }

  private Path in(String name) {
    return data.resolve("checkpoints/bonestream").resolve(name.replace("JOB", JOB.toString()));
  }

  private Path state(Path folder, long id, SnapshotType type) throws IOException {
    try (OutputStream out =
        Files.newOutputStream(Files.createDirectories(folder).resolve("_metadata"))) {
      CheckpointProperties properties =
          new CheckpointProperties(false, type, false, false, false, false, false, false);
      Checkpoints.storeCheckpointMetadata(
          new CheckpointMetadata(id, List.of(), List.of(), properties), out);
    }
    return folder;
  }

  private Path checkpoint(String run, long id) throws IOException {
    return state(in(run + "/JOB/chk-" + id), id, CheckpointType.CHECKPOINT);
  }

  private Path stopSavepoint(Path folder, long id) throws IOException {
    return state(folder, id, SavepointType.suspend(SavepointFormatType.CANONICAL));
  }

  /** A run as Flink leaves it before its first checkpoint, and also after it is stopped. */
  private RunFolder emptyRun(boolean embedded) throws IOException {
    JobID job = new JobID();
    RunFolder run = checkpoints().runOf(job, embedded);
    Files.createDirectories(Path.of(run.path().getPath(), job.toString(), "shared"));
    return run;
  }

  private Path latest(RunFolder.JobHistory history) throws Exception {
    SavedState state = checkpoints().latest(history, null).state();
    return state == null ? null : Path.of(state.path().getPath());
  }

  private static JobSnapshot finished(Object state) {
    return new JobSnapshot(JobStatus.FINISHED, false, state.toString(), List.of());
  }

  private void assertRefused(RunFolder.JobHistory history) {
    assertThatThrownBy(() -> latest(history))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("run-2", "--savepoint");
  }

  @Test
  void aStartResumesFromTheLatestWholeStateAndGivesUpOnlyOlderOnes() throws Exception {
    assertThat(latest(null)).isNull();
    checkpoint("run-9", 500);
    checkpoint("run-10", 9);
    Path whole = checkpoint("run-10", 10);
    Files.createDirectories(in("run-10/JOB/chk-11"));
    Files.createDirectories(in("run-11/JOB/chk-11"));
    emptyRun(true);
    assertThat(latest(null)).isEqualTo(whole);
    assertThat(checkpoints().latest(null, null).obsolete())
        .extracting(run -> run.path().getName())
        .containsExactly("run-9");
    checkpoint("run-13", 12);
    Path savepoint = stopSavepoint(in("run-13/savepoint-abc"), 13);
    assertThat(latest(null)).isEqualTo(savepoint);
  }

  @Test
  void aSavepointInMidRunIsNotTheRunsLastState() throws Exception {
    state(in("run-2/savepoint-a"), 5, SavepointType.savepoint(SavepointFormatType.CANONICAL));
    Path later = checkpoint("run-2", 8);
    assertThat(latest(null)).isEqualTo(later);
    Files.delete(later.resolve("_metadata"));
    assertRefused(null);
  }

  @Test
  void aJobThatWasStoppedUnseenResumesByTheClustersHistoryOrIsRefused() throws Exception {
    Path older = stopSavepoint(in("run-1/savepoint-a"), 3);
    RunFolder run = emptyRun(false);
    assertRefused(FORGOTTEN);
    assertRefused(null);
    Path elsewhere = data.resolve("elsewhere");
    assertRefused(job -> Optional.of(finished(elsewhere)));
    assertThat(latest(job -> Optional.of(finished(""))))
        .as("it never checkpointed")
        .isEqualTo(older);
    stopSavepoint(elsewhere, 9);
    assertThat(latest(job -> Optional.of(finished(elsewhere)))).isEqualTo(elsewhere);
    run.markEnded(finished(elsewhere));
    assertThat(latest(FORGOTTEN)).isEqualTo(elsewhere);
  }

  @Test
  void aRunWhoseCheckpointsWereDeletedIsRefused() throws Exception {
    checkpoint("run-1", 3);
    emptyRun(true).markCheckpointed();
    assertRefused(null);
  }

  @Test
  void aRunOfTheFirstReleaseIsJudgedWithoutMarkers() throws Exception {
    Path older = stopSavepoint(in("run-1/savepoint-a"), 3);
    Path shared = Files.createDirectories(in("run-2/JOB/shared"));
    Files.setLastModifiedTime(shared, FileTime.fromMillis(1_000_000));
    Files.setLastModifiedTime(shared.getParent(), FileTime.fromMillis(1_000_000));
    assertThat(latest(null)).as("it was killed before a checkpoint").isEqualTo(older);
    assertRefused(FORGOTTEN);
    Path elsewhere = stopSavepoint(data.resolve("elsewhere"), 9);
    assertThat(latest(job -> Optional.of(finished(elsewhere)).filter(unused -> job.equals(JOB))))
        .isEqualTo(elsewhere);
    Files.delete(Files.createDirectory(in("run-2/JOB/chk-4")));
    assertRefused(null);
  }

  @Test
  void aLaterJobOfFlinkRunIsNotGoneBehind() throws Exception {
    Path own = stopSavepoint(in("run-1/savepoint-a"), 3);
    Path others = stopSavepoint(data.resolve("others"), 9);
    for (long startedMs : List.of(0L, Long.MAX_VALUE)) {
      var other = new CheckpointFolder.OtherJob(JOB, startedMs, others.toString());
      assertThat(checkpoints().latest(FORGOTTEN, other).state().path().getPath())
          .isEqualTo((startedMs == 0 ? own : others).toString());
    }
  }

  @Test
  void damagedMetadataIsRefused() throws Exception {
    checkpoint("run-1", 3);
    Files.write(checkpoint("run-2", 4).resolve("_metadata"), new byte[0]);
    assertRefused(null);
  }

  @Test
  void theClustersFolderIsUsedUnlessTheJobNamesOneOrHasRunsInItsData() throws Exception {
    JobSettings job = new SettingsBuilder().set("job.data", data.toString()).build().job();
    String own = data.resolve("own").toString();
    String clusters = data.resolve("clusters").toString();
    assertThat(CheckpointFolder.of(job, own, clusters).runOf(JOB, false).path().getPath())
        .startsWith(own);
    assertThat(CheckpointFolder.of(job, "", clusters).runOf(JOB, false).path().getPath())
        .startsWith(clusters);
    checkpoint("run-1", 3);
    assertThat(CheckpointFolder.of(job, "", clusters).runOf(JOB, false).path().getPath())
        .isEqualTo(in("run-1").toString());
    assertThatThrownBy(() -> CheckpointFolder.of(job, "nowhere://bucket/x", ""))
        .hasMessageContainingAll("no file system for 'nowhere'", "FLINK_PLUGINS_DIR");
  }
}
