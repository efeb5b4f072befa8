/** A small neural network in plain Java: its weights file and its inference. */
package org.bonestream.solve.net;
