/**
 * Reads JSON Lines files of the product's own messages, and groups them into recordings.
 *
 * <p>Start with {@link MessageGroups}.
 */
package org.bonestream.input.messages;
