/**
 * Stands poses on the floor: it finds the floor's height and the joints that rest, and holds those
 * in place.
 *
 * <p>Start with {@link LiveFloor}. Another joint that may rest is a {@link ContactJoint}.
 *
 * <p><i>Source space</i> is the space of the incoming poses, in which +Y is up and the floor may be
 * at any height. The outgoing poses are in model space, with the floor at y = 0.
 */
package org.bonestream.solve.floor;
