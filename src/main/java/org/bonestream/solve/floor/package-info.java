/** Stands poses on the floor: height, foot contact, travel from the feet, and foot lock. */
package org.bonestream.solve.floor;
