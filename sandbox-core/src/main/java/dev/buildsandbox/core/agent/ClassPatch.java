package dev.buildsandbox.core.agent;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Puts hooks into a class file. It uses no library, because it runs inside the user's JVM before
 * any is on the class path. The layout is that of chapter 4 of the Java Virtual Machine
 * Specification.
 */
final class ClassPatch {
  private static final int UTF8 = 1;
  private static final int CLASS = 7;
  private static final int FIELD = 9;
  private static final int METHOD = 10;
  private static final int NAME_AND_TYPE = 12;

  private static final int ALOAD_0 = 0x2a;
  private static final int GETFIELD = 0xb4;
  private static final int INVOKESTATIC = 0xb8;
  private static final int HOOK_STACK = 4;

  private static final int OBJECT_TYPE = 7;
  private static final int UNINITIALIZED_TYPE = 8;
  private static final int SAME_WITH_ONE_ITEM = 247;
  private static final int SAME = 251;
  private static final int FULL = 255;

  private final ByteBuffer in;
  private final List<Hook> unapplied;
  private final Map<Integer, String> texts = new HashMap<>();
  private final ByteArrayOutputStream newConstants = new ByteArrayOutputStream();
  private final ByteBuffer out;
  private int constants;

  private ClassPatch(byte[] classFile, List<Hook> hooks) {
    this.in = ByteBuffer.wrap(classFile);
    this.unapplied = new ArrayList<>(hooks);
    this.out = ByteBuffer.allocate(2 * classFile.length);
  }

  static byte[] apply(byte[] classFile, List<Hook> hooks) throws IOException {
    ClassPatch patch = new ClassPatch(classFile, hooks);
    int afterConstants = patch.readConstants();
    patch.copyClass();
    if (!patch.unapplied.isEmpty()) {
      throw new IOException("a method is missing");
    }
    return ByteBuffer.allocate(afterConstants + patch.newConstants.size() + patch.out.position())
        .put(classFile, 0, afterConstants)
        .putShort(8, (short) patch.constants)
        .put(patch.newConstants.toByteArray())
        .put(patch.out.flip())
        .array();
  }

  /** Returns the place at which they end. */
  private int readConstants() {
    constants = in.position(8).getChar();
    for (int index = 1; index < constants; index++) {
      int tag = in.get();
      int size =
          switch (tag) {
            case UTF8 -> in.getChar();
            case 5, 6 -> 8;
            case CLASS, 8, 16, 19, 20 -> 2;
            case 15 -> 3;
            default -> 4;
          };
      if (tag == UTF8) {
        texts.put(index, new String(in.array(), in.position(), size, ISO_8859_1));
      }
      in.position(in.position() + size);
      // A long and a double take two places.
      index += tag == 5 || tag == 6 ? 1 : 0;
    }
    return in.position();
  }

  private void copyClass() throws IOException {
    copy(6);
    copy(2 * copyShort());
    copyMembers();
    copyMembers();
    copy(in.remaining());
  }

  private void copyMembers() throws IOException {
    for (int members = copyShort(); members > 0; members--) {
      copy(2);
      Hook hook = takeHookFor(texts.get(copyShort()), texts.get(copyShort()));
      for (int attributes = copyShort(); attributes > 0; attributes--) {
        if ("Code".equals(texts.get(copyShort())) && hook != null) {
          int length = beginAttribute();
          copyCode(codeFor(hook));
          endAttribute(length);
        } else {
          copy(4 + in.getInt(in.position()));
        }
      }
    }
  }

  private @Nullable Hook takeHookFor(@Nullable String name, @Nullable String descriptor) {
    for (int i = 0; i < unapplied.size(); i++) {
      Executable hooked = unapplied.get(i).hooked();
      if (Hook.nameOf(hooked).equals(name) && Hook.descriptorOf(hooked).equals(descriptor)) {
        return unapplied.remove(i);
      }
    }
    return null;
  }

  /** Zeros, which do nothing, fill it to a multiple of four bytes, since a switch is aligned so. */
  private byte[] codeFor(Hook hook) throws IOException {
    ByteBuffer code = ByteBuffer.allocate(64);
    for (int i = 0; i < hook.locals().size(); i++) {
      code.put((byte) (ALOAD_0 + hook.locals().get(i)));
      for (Field field : hook.fields().get(i)) {
        code.put((byte) GETFIELD)
            .putShort(reference(FIELD, field, field.getType().descriptorString()));
      }
    }
    code.put((byte) INVOKESTATIC)
        .putShort(reference(METHOD, hook.listener(), Hook.descriptorOf(hook.listener())));
    return Arrays.copyOf(code.array(), (code.position() + 3) / 4 * 4);
  }

  private void copyCode(byte[] prefix) {
    int shift = prefix.length;
    out.putChar((char) Math.max(HOOK_STACK, in.getChar()));
    copy(2);
    int size = in.getInt();
    out.putInt(size + shift).put(prefix);
    copy(size);
    for (int handlers = copyShort(); handlers > 0; handlers--) {
      copyShifted(shift);
      copyShifted(shift);
      copyShifted(shift);
      copy(2);
    }
    for (int attributes = copyShort(); attributes > 0; attributes--) {
      switch (texts.getOrDefault(copyShort(), "")) {
        case "StackMapTable" -> copyFrames(shift);
        case "LineNumberTable" -> copyTable(shift, 2);
        case "LocalVariableTable", "LocalVariableTypeTable" -> copyTable(shift, 8);
        default -> copy(4 + in.getInt(in.position()));
      }
    }
  }

  /** Each row starts with a place in the code. */
  private void copyTable(int shift, int restOfRow) {
    copy(4);
    for (int rows = copyShort(); rows > 0; rows--) {
      copyShifted(shift);
      copy(restOfRow);
    }
  }

  /** Each frame is placed relative to the one before it, so only the first one moves. */
  private void copyFrames(int shift) {
    int length = beginAttribute();
    for (int frame = 0, frames = copyShort(); frame < frames; frame++) {
      int kind = in.get() & 0xff;
      int distance = kind < 128 ? kind % 64 : in.getChar();
      // A short form has no room for a greater distance.
      kind = kind < 64 ? SAME : kind < 128 ? SAME_WITH_ONE_ITEM : kind;
      out.put((byte) kind).putChar((char) (distance + (frame == 0 ? shift : 0)));
      if (kind == FULL) {
        copyTypes(copyShort(), shift);
        copyTypes(copyShort(), shift);
      } else {
        copyTypes(kind == SAME_WITH_ONE_ITEM ? 1 : kind - SAME, shift);
      }
    }
    endAttribute(length);
  }

  private void copyTypes(int count, int shift) {
    for (int i = 0; i < count; i++) {
      byte tag = in.get();
      out.put(tag);
      if (tag == OBJECT_TYPE || tag == UNINITIALIZED_TYPE) {
        copyShifted(tag == OBJECT_TYPE ? 0 : shift);
      }
    }
  }

  private short reference(int tag, Member member, String descriptor) throws IOException {
    return constant(
        tag,
        constant(CLASS, text(member.getDeclaringClass().getName().replace('.', '/'))),
        constant(NAME_AND_TYPE, text(member.getName()), text(descriptor)));
  }

  private short text(String value) throws IOException {
    newConstants.write(UTF8);
    new DataOutputStream(newConstants).writeUTF(value);
    return (short) constants++;
  }

  private short constant(int tag, short... parts) throws IOException {
    newConstants.write(tag);
    for (short part : parts) {
      new DataOutputStream(newConstants).writeShort(part);
    }
    return (short) constants++;
  }

  /** Returns the place of the attribute's length, which is known only at its end. */
  private int beginAttribute() {
    copy(4);
    return out.position() - 4;
  }

  private void endAttribute(int length) {
    out.putInt(length, out.position() - length - 4);
  }

  private int copyShort() {
    char value = in.getChar();
    out.putChar(value);
    return value;
  }

  private void copyShifted(int shift) {
    out.putChar((char) (in.getChar() + shift));
  }

  private void copy(int size) {
    out.put(in.array(), in.position(), size);
    in.position(in.position() + size);
  }
}
