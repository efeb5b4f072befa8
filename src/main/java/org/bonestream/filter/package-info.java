/** Smoothing over time. Everything here works in seconds, so the frame rate does not matter. */
package org.bonestream.filter;
