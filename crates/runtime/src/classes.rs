//! The classes that every heap starts with.

use heapglass_heap::{Address, Class, ClassKind, ClassSpec, Heap, ReferenceKind};

/// In the order of their type indexes. A program's classes come after.
pub const BOOT_CLASS_NAMES: [&str; 13] = [
    "Class",
    "Object",
    "String",
    "byte[]",
    "char[]",
    "int[]",
    "Object[]",
    "ClassLoader",
    "DexCache",
    "SoftReference",
    "WeakReference",
    "FinalizerReference",
    "PhantomReference",
];

#[derive(Clone, Copy, Debug)]
pub struct BootClasses {
    pub class: Class,
    pub object: Class,
    pub string: Class,
    pub byte_array: Class,
    pub char_array: Class,
    pub int_array: Class,
    pub object_array: Class,
    pub class_loader: Class,
    pub dex_cache: Class,
    references: [Class; 4],
}

impl BootClasses {
    pub(crate) fn load(heap: &Heap) -> Self {
        let bare = ClassSpec::new(ClassKind::Class, 0, 0);
        // Reserved first, because `Class` extends `Object`, and `Object` is an instance of `Class`.
        let all = BOOT_CLASS_NAMES.map(|_| {
            Class(heap.allocate_in_image(bare.class_size().into()).expect("the image is empty"))
        });
        let [
            class,
            object,
            string,
            byte_array,
            char_array,
            int_array,
            object_array,
            class_loader,
            dex_cache,
            references @ ..,
        ] = all;
        let reference = |kind| ClassSpec::new(ClassKind::Reference(kind), 1, 12);
        let specs = [
            bare,
            ClassSpec::new(ClassKind::Instance, 0, 0),
            if heap.config.android.version().has_inline_strings {
                ClassSpec::new(ClassKind::String, 0, 2)
            } else {
                ClassSpec::new(ClassKind::Instance, 1, 12)
            },
            ClassSpec::new(ClassKind::PrimitiveArray, 0, 1),
            ClassSpec::new(ClassKind::PrimitiveArray, 0, 2),
            ClassSpec::new(ClassKind::PrimitiveArray, 0, 4),
            ClassSpec {
                component_type: Some(object),
                ..ClassSpec::new(ClassKind::ObjectArray, 0, 4)
            },
            ClassSpec::new(ClassKind::ClassLoader, 0, 4),
            ClassSpec::new(ClassKind::DexCache, 0, 4),
            reference(ReferenceKind::Soft),
            reference(ReferenceKind::Weak),
            ClassSpec::new(ClassKind::Reference(ReferenceKind::Finalizer), 2, 20),
            reference(ReferenceKind::Phantom),
        ];
        for ((at, spec), type_index) in all.into_iter().zip(specs).zip(0..) {
            ClassSpec { super_class: Some(object).filter(|&it| it != at), type_index, ..spec }
                .write(&heap.memory, at.0, class);
        }
        Self {
            class,
            object,
            string,
            byte_array,
            char_array,
            int_array,
            object_array,
            class_loader,
            dex_cache,
            references,
        }
    }

    pub fn reference(&self, kind: ReferenceKind) -> Class {
        self.references[kind as usize]
    }

    /// A subclass of `Object`.
    pub fn instance_spec(
        &self,
        type_index: u32,
        reference_fields: u32,
        data_bytes: u32,
    ) -> ClassSpec {
        ClassSpec {
            super_class: Some(self.object),
            type_index,
            ..ClassSpec::new(ClassKind::Instance, reference_fields, data_bytes)
        }
    }

    /// `None` if the image space is full.
    pub fn define_in_image(&self, heap: &Heap, spec: ClassSpec) -> Option<Class> {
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
        if class == self.string && !heap.config.android.version().has_inline_strings {
            let characters = self.allocate_in_image(heap, self.char_array, length)?;
            heap.memory.store(object.slot(heap.memory.layout.field(0)), characters);
            heap.memory.set_word(object + heap.memory.layout.field(1), length);
        }
        Some(object)
    }
}
