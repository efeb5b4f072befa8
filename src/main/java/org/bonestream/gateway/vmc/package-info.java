/**
 * Sends live poses to avatar programs by the Virtual Motion Capture (VMC) protocol. Start with
 * {@link VmcSender}.
 *
 * <p>A new VMC message goes in {@link VmcBundles}.
 */
package org.bonestream.gateway.vmc;
