# ISDF (2008), Annex B, example 8 of the French edition.
# Credit: International Council on Archives (ICA); supplied by the Archivo General de la Universidad
# Pública de Navarra. Narrative text is a model-written summary.
functions:
  - identifier: ES UPNA L102
    type: Actividad
    authorised_name: Elaboración del censo y el catálogo de grupos de investigación
    parallel_names@ja: 研究グループのリスト・カタログの作成
    classification: L102
    dates: "1987-"
    description: >-
      Cada año la Comisión de Investigación invita a inscribir grupos nuevos y a revisar los
      existentes, y fija el baremo con que se puntúan. La puntuación cuenta al conceder ayudas, y el
      catálogo resultante alimenta la memoria de investigación.
    legislation:
      - Ley Orgánica 6/2001, de 21 de diciembre, de Universidades
      - Decreto Foral 68/1995, de 13 de marzo (Estatutos de la Universidad Pública de Navarra)
      - Decreto Foral 110/2003, de 12 de mayo (Estatutos de la Universidad Pública de Navarra)
    institution:
      - Universidad Pública de Navarra
    rules:
      - >-
        ISDF – Norma internacional para la descripción de funciones, 1ª ed., Consejo Internacional
        de Archivos, 2008
      - ISO 8601 – Representación de fechas y horas, 3ª ed., Ginebra, 2004
      - >-
        Cuadro de clasificación de documentos de la Universidad Pública de Navarra,
        http://www.unavarra.es/servicio/pdf/Codificacionclasificacion05.pdf (consultado el 8 de
        enero de 2008)
    status: Finalizado
    level_of_detail: Completo
    maintenance_dates:
      - "Fecha de creación: 2008-01-08"
    language: spa
    script: latn
    sources:
      - >-
        Manual de procedimientos administrativos. Pamplona, Universidad Pública de Navarra, 2003,
        http://www.unavarra.es/servicio/archivo_proadmon.htm (consultado el 8 de enero de 2008)
    maintenance_notes: >-
      Redacción: Archivo General de la Universidad Pública de Navarra.
    relationships:
      - relation: Jerárquica
        target_identifier: ES UPNA L101
        target_name: Organización de la investigación
        target_type: Sub-función
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 00.00
        target_name: Universidad Pública de Navarra
        target_type: Corporate body
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 30.00
        target_name: Universidad Pública de Navarra. Vicerrectorado de Investigación
        target_type: Corporate body
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA 11.06
        target_name: Universidad Pública de Navarra. Servicio de Investigación
        target_type: Corporate body
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA CI
        target_name: Universidad Pública de Navarra. Comisión de Investigación
        target_type: Corporate body
        dates: "1987-"
      - relation: performed by
        target_identifier: ES UPNA CD
        target_name: Universidad Pública de Navarra. Comisión de Doctorado
        target_type: Corporate body
        dates: "1987-"
      - relation: documented by
        target_identifier: ES UPNA CA 1/2004 (36)
        target_name: >-
          Expedientes de convocatoria de elaboración del censo y catálogo de grupos de investigación
        description: >-
          Serie que documenta cómo se preparan el catálogo y su baremo.
        dates: "1987-"
