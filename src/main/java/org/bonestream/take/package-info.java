/**
 * Puts one performer's frames in order and cuts them into takes, in plain Java with no clock of its
 * own. Start with {@link PerformerSession}. A new rule for ending a take goes there and in {@link
 * OpenTakes}, with a constant in {@link EndReason}.
 */
package org.bonestream.take;
