/**
 * Stands poses on the floor: floor height, foot contact, root motion from the feet, and foot lock.
 *
 * <p>Start with {@link LiveFloor}. A source that knows its root in a new way needs a {@link
 * RootMotionSource}.
 *
 * <p><i>Source space</i> is the space of the incoming poses, in which +Y is up and the floor may be
 * at any height. The outgoing poses are in model space, with the floor at y = 0.
 */
package org.bonestream.solve.floor;
