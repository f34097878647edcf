//! The classes that every heap starts with.

use heapglass_heap::{Address, Class, ClassKind, ClassSpec, Heap};

#[derive(Clone, Copy, Debug)]
pub struct BootClasses {
    pub class: Class,
    pub object: Class,
    pub string: Class,
    pub byte_array: Class,
    pub char_array: Class,
    pub int_array: Class,
    pub object_array: Class,
}

impl BootClasses {
    /// Where Android 4.4's string keeps its `char[]`, and its length.
    pub const STRING_VALUE_OFFSET: u32 = 8;
    pub(crate) const STRING_COUNT_OFFSET: u32 = 12;

    pub(crate) fn load(heap: &Heap) -> Self {
        let reserve = |spec: &ClassSpec| {
            heap.allocate_in_image(spec.class_size().into()).expect("the image space is empty")
        };
        // Each needs the other: `Class` extends `Object`, and `Object` is an instance of `Class`.
        let class_spec = ClassSpec::new(ClassKind::Class, 2, 0);
        let object_spec = ClassSpec::new(ClassKind::Instance, 0, 0);
        let class = Class(reserve(&class_spec));
        let object = object_spec.write(&heap.memory, reserve(&object_spec), class);
        ClassSpec { super_class: Some(object), ..class_spec }.write(&heap.memory, class.0, class);

        let define = |kind, reference_fields, data_bytes, component_type| {
            let spec = ClassSpec::new(kind, reference_fields, data_bytes);
            let spec = ClassSpec { super_class: Some(object), component_type, ..spec };
            spec.write(&heap.memory, reserve(&spec), class)
        };
        let string = match heap.config.android.has_inline_strings() {
            true => define(ClassKind::String, 0, 2, None),
            false => define(ClassKind::Instance, 1, 12, None),
        };
        let [byte_array, char_array, int_array] =
            [1, 2, 4].map(|element_size| define(ClassKind::PrimitiveArray, 0, element_size, None));
        let object_array = define(ClassKind::ObjectArray, 0, 4, Some(object));
        Self { class, object, string, byte_array, char_array, int_array, object_array }
    }

    /// A subclass of `Object`. `None` if the image space is full.
    pub fn define(
        &self,
        heap: &Heap,
        reference_fields: u32,
        data_bytes: u32,
        statics: u32,
    ) -> Option<Class> {
        let spec = ClassSpec::new(ClassKind::Instance, reference_fields, data_bytes);
        let spec = ClassSpec { super_class: Some(self.object), statics, ..spec };
        Some(spec.write(
            &heap.memory,
            heap.allocate_in_image(spec.class_size().into())?,
            self.class,
        ))
    }

    /// An object that is there before the program starts. `None` if the image space is full.
    pub fn allocate_in_image(&self, heap: &Heap, class: Class, length: u32) -> Option<Address> {
        let object = heap.allocate_in_image(heap.memory.size_for(class, length))?;
        heap.memory.initialize(object, class, length);
        if class == self.string && !heap.config.android.has_inline_strings() {
            let characters = self.allocate_in_image(heap, self.char_array, length)?;
            heap.memory.store(object.slot(Self::STRING_VALUE_OFFSET), characters);
            heap.memory.set_word(object + Self::STRING_COUNT_OFFSET, length);
        }
        Some(object)
    }
}
