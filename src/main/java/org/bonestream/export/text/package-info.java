/**
 * Fast, locale-independent formatting for the text formats: BVH, CSV and JSON. Start with {@link
 * TextBuffer}.
 */
package org.bonestream.export.text;
