/**
 * The scene graph of a rig, whatever its file format: nodes, their hierarchy, their world
 * transforms and the humanoid bones that they can stand for. Start with {@link WorldPose}.
 */
package org.bonestream.rig.scene;
