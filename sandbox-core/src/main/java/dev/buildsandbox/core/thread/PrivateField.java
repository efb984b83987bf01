package dev.buildsandbox.core.thread;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/**
 * A field with an object in it, which reflection would refuse to open. It needs {@link
 * ThreadWatch#bind}.
 */
public final class PrivateField {
  private final Field field;
  private final Object holder;
  private final boolean isStatic;

  private PrivateField(Field field, Object holder) {
    this.field = field;
    this.isStatic = Modifier.isStatic(field.getModifiers());
    this.holder = isStatic ? field.getDeclaringClass() : holder;
  }

  /** The holder is an object, or the class of a static field. */
  public static PrivateField of(Object holder, String name) throws NoSuchFieldException {
    Class<?> own = holder instanceof Class<?> type ? type : holder.getClass();
    for (Class<?> type = own; type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getName().equals(name)
            && !field.getType().isPrimitive()
            && (Modifier.isStatic(field.getModifiers()) || !(holder instanceof Class))) {
          return new PrivateField(field, holder);
        }
      }
    }
    throw new NoSuchFieldException(own.getName() + "." + name);
  }

  public Class<?> type() {
    return field.getType();
  }

  /** Throws if the field is empty, or holds something else than this release expects. */
  @SuppressWarnings("unchecked") // The callers know the arguments of the type.
  public <T> T get(Class<? super T> type) throws NoSuchFieldException {
    Object value = find();
    if (value == null || !type.isInstance(value)) {
      throw new NoSuchFieldException(field.getDeclaringClass().getName() + "." + field.getName());
    }
    return (T) value;
  }

  public @Nullable Object find() {
    return read(field, holder, isStatic);
  }

  public void set(@Nullable Object value) {
    write(field, holder, isStatic, field.getType().cast(value));
  }

  /**
   * Puts a value there, and returns what puts the earlier one back. That leaves a third one alone.
   */
  @SuppressWarnings("ReferenceEquality")
  public Runnable swap(Object value) {
    Object earlier = find();
    set(value);
    return () -> {
      if (find() == value) {
        set(earlier);
      }
    };
  }

  private static native @Nullable Object read(Field field, Object holder, boolean isStatic);

  private static native void write(
      Field field, Object holder, boolean isStatic, @Nullable Object value);
}
