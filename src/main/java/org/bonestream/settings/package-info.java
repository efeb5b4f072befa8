/** The job file, and the settings that it and the flags add up to. */
package org.bonestream.settings;
