package org.bonestream.video;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.FileErrors;
import org.jspecify.annotations.Nullable;

/** Some pictures of a sequence. One that cannot be decoded is left out, and counted as damage. */
record PictureSegment(PictureSequence pictures, long fromUs) implements FootageSegment {
  @Override
  public String file() {
    return pictures.folder();
  }

  @Override
  public ImageStream open() {
    PictureDecoder decoder = new PictureDecoder();
    Iterator<String> numbers = pictures.numberList().iterator();
    return new ImageStream() {
      private Damage damage = Damage.NONE;

      @Override
      public @Nullable RgbImage next() {
        while (numbers.hasNext()) {
          String number = numbers.next();
          long us = pictures.timestampUs(number);
          Path file = pictures.file(number);
          String cause;
          try {
            return decoder.decode(PictureFormat.read(file), us);
          } catch (BadInputException e) {
            cause = file + ": " + e.getMessage();
          } catch (IOException e) {
            cause = "" + FileErrors.refusal(file, e).getMessage();
          }
          if (us >= fromUs) {
            damage = damage.plus(new Damage(1, cause));
          }
        }
        return null;
      }

      @Override
      public Damage damage() {
        return damage;
      }

      @Override
      public void close() {
        decoder.close();
      }
    };
  }
}
