/**
 * Errors, range checks and a bounded map, which every package may use. Start with {@link
 * BadInputException}.
 */
package org.bonestream.common;
