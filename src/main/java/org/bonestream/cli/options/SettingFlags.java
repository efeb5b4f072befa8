package org.bonestream.cli.options;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.jspecify.annotations.Nullable;

/** A picocli mixin of flags, each of which is short for a setting. */
public abstract class SettingFlags {
  private final Map<String, String> values = new LinkedHashMap<>();

  /** Records a flag's value under the setting's dotted key. */
  protected final void set(String key, Object value) {
    values.put(key, value.toString());
  }

  /**
   * The defaults, overridden by the job file if there is one, and then by each group of flags in
   * turn.
   */
  public static Settings load(@Nullable Path jobFile, SettingFlags... groups) {
    SettingsBuilder builder = new SettingsBuilder();
    if (jobFile != null) {
      builder.file(jobFile);
    }
    for (SettingFlags group : groups) {
      group.applyTo(builder);
    }
    return builder.build();
  }

  protected void applyTo(SettingsBuilder builder) {
    values.forEach(builder::set);
  }
}
