# ISDF (2008), Annex B, example 7 of the French edition.
# Credit: International Council on Archives (ICA); supplied by the Archivo General de la Universidad
# Pública de Navarra. Narrative text is a model-written summary.
functions:
  - identifier: ES UPNA L101
    type: Sub-función
    authorised_name: Organización de la investigación
    parallel_names@ja: 研究の組織化
    classification: L101
    dates: "1987-"
    description: >-
      Llevar el registro de los grupos que investigan en la Universidad, tener al día su información
      y hacer el seguimiento de quienes se forman como investigadores, sean becarios o extranjeros.
    legislation:
      - Ley Orgánica 11/1983, de 25 de agosto, de Reforma Universitaria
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
        target_identifier: ES UPNA L100
        target_name: Gestión de la investigación
        target_type: Función
        dates: "1987-"
      - relation: Jerárquica
        target_identifier: ES UPNA L102
        target_name: Elaboración del censo y el catálogo de grupos de investigación
        target_type: Actividad
        dates: "1987-"
      - relation: Jerárquica
        target_identifier: ES UPNA L103
        target_name: Gestión de los datos de los grupos de investigación en marcha
        target_type: Actividad
        dates: "1987-"
      - relation: Jerárquica
        target_identifier: ES UPNA L104
        target_name: Gestión de los expedientes del personal investigador en formación
        target_type: Actividad
        dates: "1987-"
      - relation: Jerárquica
        # Slip kept: an A code among L codes.
        target_identifier: ES UPNA A115
        target_name: Elaboración de las memorias de investigación
        target_type: Actividad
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
