/** The job file, and the settings that it and the flags add up to. Start with {@link Settings}. */
package org.bonestream.settings;
