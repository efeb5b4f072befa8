/**
 * The flags that are short for settings, as mixins that commands share. Start with {@link
 * SettingFlags}.
 */
package org.bonestream.cli.options;
