package org.bonestream.cli.options;

import java.util.LinkedHashMap;
import java.util.Map;
import org.bonestream.settings.SettingsBuilder;
import picocli.CommandLine.Option;

/** {@code --set}, which reaches every setting. */
public final class SetFlags extends SettingFlags {
  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Any setting of a job file, such as solve.strength=2.")
  private Map<String, String> given = new LinkedHashMap<>();

  @Override
  protected void applyTo(SettingsBuilder builder) {
    given.forEach(builder::set);
  }
}
